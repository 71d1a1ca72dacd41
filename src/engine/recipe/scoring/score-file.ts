import { basename } from 'node:path';
import { ProblemError, silentReporter, type Reporter } from '../../../shared/problems';
import type { ReadContext, ReadOptions } from '../../files/source';
import { readBatches, sampleFile } from '../../files/tables/read';
import { writeBatches } from '../../files/tables/write';
import {
  findLineageRoots,
  getLineage,
  listAncestry,
  skipRenames,
  withSource,
} from '../../table/lineage';
import { getColumnNames, withColumns } from '../../table/schema';
import type { Table } from '../../table/types';
import { DriftCheck } from '../drift/drift';
import { alignByPosition, isAddedByLoad } from '../matching/by-position';
import { listInputColumns, NEW_SOURCE } from '../matching/input-columns';
import type { ReplayContext } from '../model/contracts';
import type { Model } from '../model/model';
import { getReading } from '../replay/reread';
import { computeContributions, describeAllUnits } from './contributions';
import { outputName, withPredictions } from './predictions';
import { buildReasonColumns } from './reason-columns';

/** How each column was read in training, under every name that a new file may give it. */
function listReadings(model: Model, context: ReplayContext): ReadOptions['readings'] {
  const nodes = listAncestry(model.features).map((lineage) => ({ name: lineage.name, lineage }));
  const entries = [...nodes.reverse(), ...listInputColumns(model, context)].flatMap(
    ({ name, lineage }) => {
      const origin = skipRenames(lineage);
      return origin.kind === 'loaded' || origin.type === 'text' ? [[name, getReading(origin)]] : [];
    },
  );
  return Object.fromEntries(entries);
}

/** Layouts to try, the most likely first. A new file need not be laid out like the training file. */
function listLayouts(model: Model): ReadOptions[] {
  const root = findLineageRoots(model.features).find((each) => each.kind === 'loaded');
  const { types, decimal, dateFormat, names, ...given } = (root?.read ?? {}) as ReadOptions;
  const recorded = { ...given, skipMalformed: false };
  const detected = {
    missing: given.missing,
    rowNumber: given.rowNumber,
    fileColumn: given.fileColumn,
  };
  const header = root?.reading?.header ?? given.header;
  if (names && header) return [detected, { ...recorded, names }];
  if (names || header === false)
    return [detected, { ...recorded, header: false }, { ...detected, header: false }];
  return header ? [recorded, detected, { ...detected, header }] : [recorded, detected];
}

interface Layout {
  options: ReadOptions;
  /** How many of the recipe's names the file has when it is read this way. */
  found: number;
  warning?: string;
}

async function tryLayout(model: Model, path: string, options: ReadOptions): Promise<Layout> {
  const { table, detected } = await sampleFile(path, options, silentReporter);
  const header = getColumnNames(table).filter(
    (name) => !isAddedByLoad(name, { ...detected, ...options }),
  );
  const aligned = detected.header === false ? alignByPosition(header, model) : undefined;
  const known = new Set(listAncestry(model.features).map(({ name }) => name));
  const names = aligned?.names ?? header;
  const found = names.filter((name) => known.has(name)).length;
  if (names.every((name, position) => name === header[position])) return { options, found };
  return { options: { ...options, header: false, names }, found, warning: aligned?.warning };
}

async function chooseLayout(model: Model, path: string, given: ReadOptions): Promise<Layout> {
  let best: Layout = { options: given, found: -1 };
  for (const options of listLayouts(model)) {
    try {
      const layout = await tryLayout(model, path, { ...options, ...given });
      if (layout.found > best.found) best = layout;
    } catch (error) {
      // Where no way works, reading the file properly reports why.
      if (!(error instanceof ProblemError)) throw error;
    }
  }
  return best;
}

/** A file with the name and the columns of a training file counts as that load. */
function withFileSource(batch: Table, path: string, { history }: Model): Table {
  const names = JSON.stringify(getColumnNames(batch));
  const loads = history?.filter(
    ({ file, added }) =>
      file === basename(path) && JSON.stringify(added.map(([name]) => name)) === names,
  );
  const source = (loads?.length === 1 && loads[0].source) || NEW_SOURCE;
  const columns = batch.columns.map((column) => {
    const lineage = getLineage(column);
    return lineage.kind === 'step' ? column : { ...column, lineage: withSource(lineage, source) };
  });
  return { ...batch, columns };
}

/** Counts in messages are of one batch, so from the second on they say where. Each is said once. */
function createBatchReporter(first: number, said: Set<string>, reporter: Reporter): Reporter {
  const where = first > 1 ? `From row ${first} on: ` : '';
  const wrap =
    (add: Reporter['warn']): Reporter['warn'] =>
    (code, message) => {
      const hasCount = /\d (rows?|values?)\b/.test(message);
      if (hasCount || !said.has(message)) add(code, where + message);
      said.add(message);
    };
  return { warn: wrap(reporter.warn), note: wrap(reporter.note) };
}

export interface ReasonsRequest {
  /** How many of each row's largest contributions to write. */
  count: number;
  /** Is told what they add up to. */
  onUnits(units: string): void;
}

/** Writes the rows of `input` with the model's predictions, a batch at a time. Returns their count. */
export async function scoreFile(
  model: Model,
  input: string,
  output: string,
  given: ReadOptions,
  context: ReplayContext & ReadContext,
  reasons?: ReasonsRequest,
): Promise<number> {
  const layout = await chooseLayout(model, input, given);
  if (layout.warning) context.warn('shifted-columns', layout.warning);
  const options = { ...layout.options, readings: listReadings(model, context) };
  const [drift, said] = [new DriftCheck(), new Set<string>()];
  async function* scoreBatches(): AsyncGenerator<Table> {
    let first = 1;
    for await (const batch of readBatches(input, options, context)) {
      context.signal.throwIfAborted();
      const own = { ...context, ...createBatchReporter(first, said, context), drift };
      const rows = withFileSource(batch, input, model);
      const scored = await withPredictions(model, rows, own);
      if (reasons) {
        const found = await computeContributions(model, rows, context);
        reasons.onUnits(describeAllUnits(found, model));
        const added = buildReasonColumns(found, reasons.count);
        yield withColumns(
          scored,
          added.map((column) => ({ ...column, name: outputName(column.name, model) })),
        );
      } else yield scored;
      first += batch.rowCount;
    }
    drift.report(context.warn);
  }
  return writeBatches(output, scoreBatches(), {}, context);
}
