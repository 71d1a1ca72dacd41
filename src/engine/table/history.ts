import { hashValue } from './hash';
import { findFirstForm, getLineage } from './lineage';
import type { Field, Schema } from './types';

/** What a column's values were like, in a sample of the rows that a step read. */
export interface ColumnProfile {
  rows: number;
  missing: number;
  /** Of numbers: the least, the 5th and 95th percentile, and the greatest. */
  range?: [number, number, number, number];
  /** Of text with few distinct values: all of them, and how many occurred only once. */
  values?: string[];
  singles?: number;
}

/** A column's name, its id, and the id of its first form where that is another. */
export type ColumnRecord = [name: string, id: string, firstForm?: string];

/** A table, as the change from an earlier one. Model files store these. */
export interface TableRecord {
  key: string;
  /** The type of the node that gave it. */
  step: string;
  /** The key of that node's first input. Absent for a loaded table. */
  from?: string;
  /** The node had several input tables. */
  isJoined?: boolean;
  added: ColumnRecord[];
  removed: string[];
  /** Of a loaded table: the source of its columns, and its file's name without the folder. */
  source?: string;
  file?: string;
  /** Of the columns that the node read, by the id that they had before any rename. */
  profiles?: Record<string, ColumnProfile>;
}

/** Each table comes after its inputs, and the last is the one that has this history. */
export type History = TableRecord[];

type Details = Pick<TableRecord, 'step' | 'source' | 'file' | 'profiles'>;

function recordColumn(field: Field): ColumnRecord {
  const lineage = getLineage(field);
  const first = findFirstForm(lineage);
  return first === lineage ? [field.name, lineage.id] : [field.name, lineage.id, first.id];
}

export function getHistory(table: Schema): History {
  return table.history ?? extendHistory([], table, { step: 'load' });
}

/** The history of a node's output. A node that changes only the rows adds nothing to it. */
export function extendHistory(inputs: Schema[], output: Schema, details: Details): History {
  const histories = inputs.map(getHistory);
  const before = new Map(inputs[0]?.columns.map((field) => [field.name, getLineage(field).id]));
  const added = output.columns
    .filter((field) => before.get(field.name) !== getLineage(field).id)
    .map(recordColumn);
  for (const { name } of output.columns) before.delete(name);
  const removed = [...before.keys()];
  if (inputs.length === 1 && added.length + removed.length === 0) return histories[0];
  const ends = histories.map((history) => history[history.length - 1].key);
  const key = hashValue([details.step, ends, added, removed]);
  const earlier = new Map(histories.flat().map((record) => [record.key, record]));
  const isJoined = inputs.length > 1 || undefined;
  return [...earlier.values(), { key, from: ends[0], isJoined, ...details, added, removed }];
}

/** The profile of each column from the last step that read it, which is nearest to the model. */
export function collectProfiles(history: History): Map<string, ColumnProfile> {
  return new Map(history.flatMap(({ profiles = {} }) => Object.entries(profiles)));
}
