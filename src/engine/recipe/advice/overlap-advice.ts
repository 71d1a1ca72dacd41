import type { Fix, Reporter } from '../../../shared/problems';
import { formatPercent } from '../../../shared/wording';
import { createHasher, HashIndex, MISSING_HASH, sampleDistinct } from '../../table/cell-hashes';
import { getNumbers, isNumeric, type ScalarData } from '../../table/columns';
import { getLineage, listInfluences, type Lineage } from '../../table/lineage';
import { listOwnSources, NO_ROW } from '../../table/row-ids';
import { lookUpColumn } from '../../table/schema';
import { pickEvenRows, takeColumnRows } from '../../table/select-rows';
import type { Field, SplitKeys, Table } from '../../table/types';
import type { ModelSchema } from '../model/model';
import { measureDuplicates, type ComparedColumn } from './duplicates';
import { listLabelForms } from './feature-advice';
import { findGroupColumn } from './groups';
import { isNamedLikeId, TIME_NAME } from './suspects';

type Scalars = Field & ScalarData;
type Pair = [training: Scalars, test: Scalars];

const SAMPLE_ROWS = 2000;
const MIN_SHARE_ACROSS = 0.2;
/** Rows that agree in fewer columns must do so more often. */
const WHOLE_ROWS = { minShare: 0.04, what: '' };
const USED_COLUMNS = { minShare: 0.1, what: ' in the features and the label' };

const listNames = (lineage: Lineage): string[] => listInfluences(lineage).map(({ name }) => name);

/** The table's columns by name, and in their place or beside them, those that its rows were loaded with. */
function listRawColumns(table: Table): Map<string, Scalars> {
  const source = listOwnSources(table).find(
    ({ columns, rows }) => columns && !rows?.includes(NO_ROW),
  );
  const loaded = (source?.columns ?? []).flatMap((column) =>
    column.type === 'vector' ? [] : [source?.rows ? takeColumnRows(column, source.rows) : column],
  );
  const own = table.columns.filter((column): column is Scalars => column.type !== 'vector');
  return new Map([...own, ...loaded].map((column) => [column.name, column]));
}

/** The columns that mean the same on both sides. A step may have rewritten one on one side only. */
function pairColumns(training: Table, test: Table): Pair[] {
  const tested = listRawColumns(test);
  return [...listRawColumns(training).values()].flatMap((column): Pair[] => {
    const other = tested.get(column.name);
    if (other?.type !== column.type) return [];
    const [a, b] = [getLineage(column), getLineage(other)];
    return a.id === b.id || (a.kind !== 'step' && b.kind !== 'step') ? [[column, other]] : [];
  });
}

/** A forecast is meant to meet the same shops and people again. */
function isSplitInTime(pairs: Pair[]): boolean {
  return pairs.some(([earlier, later]) => {
    const isTime =
      earlier.type === 'date' || earlier.type === 'timestamp' || TIME_NAME.test(earlier.name);
    if (!isTime || !isNumeric(earlier) || !isNumeric(later)) return false;
    const [before, after] = [getNumbers(earlier), getNumbers(later)];
    const first = after.reduce((min, time) => (time < min ? time : min), Infinity);
    return (
      first < Infinity &&
      before.some((time) => time < first) &&
      !before.some((time) => time > first)
    );
  });
}

/** The share of the test rows whose value also occurs in a training row. */
function measureShared([training, test]: Pair, trainingRows: number, testRows: number): number {
  const [known, hash] = [new HashIndex(trainingRows), createHasher(training)];
  for (let row = 0; row < trainingRows; row++) known.set(hash(row), 0);
  const sample = pickEvenRows(testRows, SAMPLE_ROWS).map(createHasher(test));
  return (
    sample.filter((value) => value !== MISSING_HASH && known.get(value) === 0).length /
    sample.length
  );
}

function warnOfGroups(
  name: string,
  share: number,
  label: string,
  split: SplitKeys | undefined,
  reporter: Reporter,
): void {
  const isAtSplit = split?.columns.includes(name);
  const fix: Fix = {
    kind: 'set-param-above',
    type: 'split',
    label: `Keep each "${name}" together`,
    param: 'groupBy',
    value: name,
  };
  reporter.warn(
    'group-across-split',
    `${formatPercent(share)} of the test rows have a "${name}" that the training rows have too, and "${label}" goes with it. ` +
      `The scores are too optimistic for a new "${name}". ` +
      (isAtSplit
        ? 'Keep each together in the Split.'
        : 'Keep that column until a Split, and keep each together there.'),
    isAtSplit && !split?.group ? { fix } : {},
  );
}

function warnOfDuplicates(
  names: string[],
  share: number,
  what: string,
  split: SplitKeys | undefined,
  reporter: Reporter,
): void {
  const columns = split?.columns.filter((name) => names.includes(name)) ?? [];
  const fix: Fix = {
    kind: 'insert-before',
    label: 'Drop duplicates before the split',
    type: 'drop-duplicates',
    params: { columns: columns.length === split?.columns.length ? {} : columns },
    above: 'split',
  };
  reporter.warn(
    'duplicates-across-split',
    `${formatPercent(share)} of the test rows repeat a training row${what}, far more than chance would give. ` +
      'The model has seen their answers, so the scores are too optimistic.',
    columns.length > 1 ? { fix } : {},
  );
}

/** Warns if the test rows, though other rows, repeat training rows or belong to the same people. */
export function adviseOnOverlap(
  model: ModelSchema,
  training: Table,
  test: Table,
  reporter: Reporter,
): void {
  if (!model.label || training.rowCount === 0 || test.rowCount === 0) return;
  const pairs = pairColumns(training, test);
  const features = listNames(model.features);
  const labels = new Set(listNames(model.label));
  const compared = pairs
    .filter(([{ role }]) => role === undefined)
    .map(([a, b]): ComparedColumn & { name: string } => {
      const [hash, { name }] = [createHasher(a), a];
      const distinct = sampleDistinct(hash, training.rowCount);
      return { name, training: hash, test: createHasher(b), distinct, isLabel: labels.has(name) };
    });
  const findDuplicates = (
    keep: (name: string) => boolean,
    { minShare, what }: typeof WHOLE_ROWS,
  ): boolean => {
    const columns = compared.filter(({ name }) => keep(name));
    const share = measureDuplicates(columns, training.rowCount, test.rowCount, minShare);
    if (share > 0)
      warnOfDuplicates(
        columns.map(({ name }) => name),
        share,
        what,
        test.split,
        reporter,
      );
    return share > 0;
  };
  // A record that was entered twice may have two ids.
  const repeatsRows = findDuplicates((name) => !isNamedLikeId(name), WHOLE_ROWS);

  const answer = listLabelForms(model.label)
    .map(({ name }) => lookUpColumn(training, name))
    .find(Boolean);
  let share = 0;
  const isAcross = (name: string): boolean => {
    const pair = pairs.find(([column]) => column.name === name) as Pair;
    share = measureShared(pair, training.rowCount, test.rowCount);
    return share >= MIN_SHARE_ACROSS && !isSplitInTime(pairs);
  };
  const candidates = pairs.map(([column]) => column).filter(({ name }) => !labels.has(name));
  const group =
    answer &&
    findGroupColumn(
      { columns: [...candidates, answer], rowCount: training.rowCount },
      answer.name,
      features,
      isAcross,
    );
  if (group !== undefined)
    return warnOfGroups(group, share, model.label.name, test.split, reporter);

  const used = new Set([...features, ...labels]);
  const isOtherChoice = compared.some(({ name }) => !used.has(name) && !isNamedLikeId(name));
  // With one feature, equal rows are only two equal numbers.
  const hasFeatures = compared.filter(({ name }) => used.has(name)).length > 2;
  if (!repeatsRows && isOtherChoice && hasFeatures)
    findDuplicates((name) => used.has(name), USED_COLUMNS);
}
