import { join } from 'node:path';
import { registry } from '../engine/nodes/registry';
import { checkPlan } from '../engine/pipeline/check';
import { compile } from '../engine/pipeline/compile';
import { validatePipeline } from '../engine/pipeline/format';
import { listInputColumns } from '../engine/recipe/matching/input-columns';
import { readModel } from '../engine/recipe/model/model-file';
import { withPredictions } from '../engine/recipe/scoring/predictions';
import { checkReport } from '../engine/runtime/check-report';
import { publicReport } from '../engine/runtime/report';
import { Engine } from '../engine/service/engine';
import { openPipeline as openFile } from '../host/archive/open';
import { PACKAGE_FOLDER, WORKER_FILE } from '../host/built-files';
import {
  createReporter,
  ProblemError as KnownProblemError,
  type Problem as KnownProblem,
} from '../shared/problems';
import { columnsToRows, rowsToTable } from './rows';
import type {
  CheckReport,
  ColumnType,
  Pipeline,
  Problem,
  Report,
  Row,
  RunSettings,
  Scored,
} from './types';

export type * from './types';

export interface ProblemError extends Error {
  readonly problem: Problem;
}

/** Thrown for a file or rows that cannot be used. */
export const ProblemError = KnownProblemError as new (problem: Problem) => ProblemError;

/** The folder of the example pipelines that come with the package. */
export const examplesFolder: string = join(PACKAGE_FOLDER, 'resources', 'examples');

export interface OpenedPipeline {
  /** Plain data, which may be changed before a run. */
  pipeline: Pipeline;
  /** What its paths are relative to. */
  folder: string;
}

/** Reads a `.kindling` file or an archive, and runs nothing. A bad file throws a `ProblemError`. */
export function openPipeline(file: string): Promise<OpenedPipeline> {
  return openFile(file);
}

/** What `kindling check --json` prints. */
export async function checkPipeline({ pipeline, folder }: OpenedPipeline): Promise<CheckReport> {
  return checkReport(
    await checkPlan(compile(validatePipeline(pipeline), folder, registry), registry),
  );
}

/** What `kindling run --json` prints. A node that fails is reported and not thrown. */
export async function runPipeline(
  { pipeline, folder }: OpenedPipeline,
  { head = 10, signal }: RunSettings = {},
): Promise<Report> {
  const engine = new Engine({ workerFile: WORKER_FILE });
  try {
    return publicReport(
      await engine.run(validatePipeline(pipeline), folder, { writes: true, head, signal }),
    );
  } finally {
    await engine.close();
  }
}

export interface SavedModel {
  /** The raw columns that a row must have. */
  columns: { name: string; type: ColumnType }[];
  /** Rows that cannot be scored throw a `ProblemError`. */
  score(rows: readonly Row[]): Promise<Scored>;
}

/** Reads a `.kindling-model` file. */
export async function openModel(file: string): Promise<SavedModel> {
  const model = await readModel(file, { registry });
  const needed = listInputColumns(model, { registry });
  return {
    columns: needed.map(({ name, type }) => ({ name, type })),
    async score(rows) {
      const problems: KnownProblem[] = [];
      const table = rowsToTable(rows, needed, model);
      const context = {
        ...createReporter(problems),
        signal: new AbortController().signal,
        registry,
        assumesRaw: table.columns.every(({ name }) => needed.some((each) => each.name === name)),
      };
      const { columns } = await withPredictions(model, table, context);
      const added = columns.filter((column) => !table.columns.includes(column));
      return { rows: columnsToRows(added, rows.length), problems };
    },
  };
}
