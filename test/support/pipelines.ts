import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PipelineNode } from '../../src/shared/pipeline';
import { scratchFolder } from './run';

type Step = [
  id: string,
  type: string,
  params?: PipelineNode['params'],
  inputs?: PipelineNode['inputs'],
];

/** Nodes that each take the table of the one before, unless they name their inputs. */
export function chain(...steps: Step[]): PipelineNode[] {
  return steps.map(([id, type, params, inputs], i) => ({
    id,
    type,
    params,
    inputs: inputs ?? (type.startsWith('load') ? undefined : { table: steps[i - 1][0] }),
  }));
}

export const LOAD: Step = ['load', 'load', { path: 'data.csv' }];

/** A scratch folder whose data.csv holds these columns. */
export function folderWith(columns: Record<string, unknown[]>) {
  const folder = scratchFolder();
  const values = Object.values(columns);
  const rows = values[0].map((_, row) => values.map((column) => column[row]));
  writeFileSync(
    join(folder, 'data.csv'),
    [Object.keys(columns), ...rows].map((row) => `${row.join(',')}\n`).join(''),
  );
  return folder;
}

export function series<T>(length: number, make: (row: number) => T) {
  return Array.from({ length }, (_, row) => make(row));
}

/** Every problem of a report or check, as "node code". */
export function problemsIn({ nodes }) {
  return Object.entries(nodes).flatMap(([id, { problems }]) =>
    problems.map(({ code }) => `${id} ${code}`),
  );
}
