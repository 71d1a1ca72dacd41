import {
  createHasher,
  MISSING_HASH,
  mixHash,
  sampleDistinct,
  type Hasher,
} from '../../table/cell-hashes';
import { getNumbers, isNumeric, type ScalarData } from '../../table/columns';
import { computeLevels } from '../../table/levels';
import { findColumn } from '../../table/schema';
import { pickEvenRows, takeColumnRows } from '../../table/select-rows';
import type { Field, Selection, Table } from '../../table/types';
import { isNamedLikeId, TIME_NAME } from './suspects';

type Scalars = Field & ScalarData;

const MAX_ROWS = 10_000;
const MIN_GROUPS = 10;
const MIN_UNNAMED_GROUPS = 15;
const MIN_SHARE_WITH_COMPANY = 0.2;
/** With more rows each, shops or products are categories that a model is meant to learn. */
const MAX_ROWS_PER_THING = 20;
/** The shares of the label's variance that must lie between the groups. */
const MIN_LABEL_SHARE = { named: 0.25, unnamed: 0.5 };
/** The same for a feature, to tell the groups apart. */
const MIN_FEATURE_SHARE = { steady: 0.8, constant: 0.999 };
const MAX_LABEL_CLASSES = 50;

const PERSON_NAME =
  /^(customer|cust|client|patient|subject|subj|user|person|participant|respondent|member|student|employee|account|household|family|player|speaker|driver|borrower|applicant|animal|device|machine|session)( (id|no|nr|num|number|name|code|key|ref))?$|^e ?mail$/;
const CATEGORY_NAME =
  /\b(category|type|class|kind|group|segment|status|level|region|zone|area|location|country|state|province|county|district|city|town|zip|department|channel|brand)\b/;

const toWords = (name: string): string =>
  name
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .replace(/(?<=[a-z]{4})id$/, ' id')
    .replace(/[^a-z0-9]+/g, ' ')
    .trim();

/** Some rows, and the group of each. */
interface Grouping {
  rows: Selection;
  codes: Int32Array;
  sizes: number[];
}

/** A sample of the rows. Where groups are small it takes whole ones, or none would repeat. */
function sampleGroups(hash: Hasher, rowCount: number): Grouping {
  let rows = pickEvenRows(rowCount, MAX_ROWS);
  if (rowCount > MAX_ROWS && new Set(rows.map(hash)).size > MAX_ROWS / 10) {
    const bound = (MAX_ROWS / rowCount) * 2 ** 32;
    rows = [];
    for (let row = 0; row < rowCount && rows.length < 2 * MAX_ROWS; row++) {
      if (mixHash(hash(row)) >>> 0 < bound && hash(row) !== MISSING_HASH) rows.push(row);
    }
  }
  rows = rows.filter((row) => hash(row) !== MISSING_HASH);
  const known = new Map<number, number>();
  const sizes: number[] = [];
  const codes = Int32Array.from(rows, (row) => {
    const code = known.get(hash(row)) ?? sizes.push(0) - 1;
    known.set(hash(row), code);
    sizes[code]++;
    return code;
  });
  return { rows: Uint32Array.from(rows), codes, sizes };
}

/**
 * The intraclass correlation of one-way analysis of variance: the share of the variance that lies
 * between the groups. It is 0 where chance could explain it.
 */
function measureAgreement({ codes, sizes }: Grouping, variables: Float64Array[]): number {
  const counts = new Float64Array(sizes.length);
  const isKnown = (row: number): boolean => Number.isFinite(variables[0][row]);
  codes.forEach((code, row) => (counts[code] += Number(isKnown(row))));
  const rows = counts.reduce((sum, count) => sum + count, 0);
  const groups = counts.filter(Boolean).length;
  let [between, within] = [0, 0];
  for (const values of variables) {
    const means = new Float64Array(sizes.length);
    let mean = 0;
    codes.forEach((code, row) => {
      if (!isKnown(row)) return;
      means[code] += values[row] / counts[code];
      mean += values[row] / rows;
    });
    codes.forEach((code, row) => {
      if (!isKnown(row)) return;
      between += (means[code] - mean) ** 2 / (groups - 1);
      within += (values[row] - means[code]) ** 2 / (rows - groups);
    });
  }
  const standardError = Math.sqrt(2 / (groups - 1) + 2 / (rows - groups));
  if (!(Math.log(between / within) > 3 * standardError)) return 0;
  const size = (rows - counts.reduce((sum, count) => sum + count * count, 0) / rows) / (groups - 1);
  return (between - within) / (between + (size - 1) * within);
}

/** A number as it is, and classes as one indicator each. */
function readVariables(label: Scalars, rows: Selection): Float64Array[] {
  const sample = takeColumnRows(label, rows);
  if (isNumeric(sample)) return [getNumbers(sample)];
  const { codes, values } = computeLevels(sample);
  return Array.from(
    { length: Math.max(1, Math.min(values.length, MAX_LABEL_CLASSES)) },
    (_, level) => Float64Array.from(codes, (code) => (code < 0 ? NaN : Number(code === level))),
  );
}

/** How many of the features are varied, yet all but fixed within a group. */
function countTraits(grouping: Grouping, features: Scalars[], minShare: number): number {
  const { rows, sizes } = grouping;
  return features.filter((feature) => {
    if (!isNumeric(feature)) return false;
    const values = getNumbers(takeColumnRows(feature, rows));
    const isVaried = new Set(values).size >= Math.min(20, Math.max(8, sizes.length / 4));
    return isVaried && measureAgreement(grouping, [values]) >= minShare;
  }).length;
}

/** How sure the name makes it that the column identifies people or things, from 0 to 2. */
function rateName(name: string): number {
  const words = toWords(name);
  if (PERSON_NAME.test(words)) return 2;
  // A row number that repeats counts something else.
  return Number(isNamedLikeId(name) && !CATEGORY_NAME.test(words) && !/^(index|row)$/.test(words));
}

function identifiesGroups(
  column: Scalars,
  table: Table,
  label: Scalars,
  features: Scalars[],
  isFeature: boolean,
): boolean {
  const rating = rateName(column.name);
  const isTime = TIME_NAME.test(column.name) || /date/i.test(column.name);
  if (rating === 0 && (isFeature || isTime || CATEGORY_NAME.test(toWords(column.name))))
    return false;
  const hash = createHasher(column);
  if (sampleDistinct(hash, table.rowCount) < (rating > 0 ? 2 : MIN_GROUPS)) return false;
  const grouping = sampleGroups(hash, table.rowCount);
  const { rows, sizes } = grouping;
  const alone = sizes.filter((size) => size === 1).length;
  if (sizes.length < (rating > 0 ? MIN_GROUPS : MIN_UNNAMED_GROUPS)) return false;
  if (rows.length - alone < MIN_SHARE_WITH_COMPANY * rows.length) return false;
  const needed = rating > 0 ? MIN_LABEL_SHARE.named : MIN_LABEL_SHARE.unnamed;
  if (measureAgreement(grouping, readVariables(label, rows)) < needed) return false;

  const rowsEach =
    Math.max(rows.length, sizes.length < MAX_ROWS / 10 ? table.rowCount : 0) / sizes.length;
  if (rating === 2 || (rating === 1 && rowsEach <= MAX_ROWS_PER_THING)) return true;
  if (isFeature) return false;
  // Else the model must be able to tell the groups apart. An unnamed integer may be a quantity.
  const others = features.filter((feature) => feature !== column);
  return rating === 0 && column.type === 'integer'
    ? countTraits(grouping, others, MIN_FEATURE_SHARE.constant) >= 2
    : countTraits(grouping, others, MIN_FEATURE_SHARE.steady) >= 1;
}

/**
 * The column that identifies people or things with several rows each, whose label goes with them.
 * `features` are the columns that a model uses, if there is one. `accepts` has the last word.
 */
export function findGroupColumn(
  table: Table,
  label: string,
  features?: string[],
  accepts: (name: string) => boolean = () => true,
): string | undefined {
  const scalars = table.columns.filter(
    (column): column is Scalars => column.type !== 'vector' && column.name !== label,
  );
  const names = features && new Set(features);
  const used = scalars.filter(({ name }) => names?.has(name) ?? true);
  const answer = findColumn(table, label) as Scalars;
  return scalars
    .filter(({ type }) => type === 'text' || type === 'integer')
    .sort(
      (a, b) =>
        rateName(b.name) - rateName(a.name) ||
        Number(b.type === 'text') - Number(a.type === 'text'),
    )
    .find(
      (column) =>
        identifiesGroups(column, table, answer, used, names?.has(column.name) ?? false) &&
        accepts(column.name),
    )?.name;
}
