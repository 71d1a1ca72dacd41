import type { Reporter } from '../../../shared/problems';
import { formatNames, formatPercent, pluralize } from '../../../shared/wording';
import { countMissing, getColumnLength, getNumbers, type ScalarData } from '../../table/columns';
import type { ColumnProfile } from '../../table/history';
import type { Column, Field, NumericData } from '../../table/types';
import { countTexts, createSampler } from './profiles';

/**
 * A difference is reported if it is large and also too unlikely to be chance, given how many rows
 * there are on each side. So a few rows of the training population raise no warning.
 */

const MIN_TRAINING_ROWS = 10;
const MIN_SHARE = 0.1;
const MIN_GAP_RISE = 0.15;
const MIN_GAP_FALL = 0.4;
const MIN_TAIL_SHARE = 0.8;
/** Beyond the training range by less than this share of it counts as inside. */
const RANGE_MARGIN = 0.05;
/** The chance of a false alarm for a whole table, by one kind of test. */
const FALSE_ALARM = 1e-3;
/** A value that is many ranges away is unlikely in itself, so the counts need to say less. */
const FAR_CHANCE = 0.1;
const MAX_DESCRIBED = 5;

/** A column of the rows to score, and what it was like in training. */
export interface Compared {
  /** Tells apart the forms of one column. */
  key: string;
  column: Column;
  profile: ColumnProfile;
}

type Count = 'rows' | 'missing' | 'below' | 'above' | 'far' | 'low' | 'high' | 'unseen';

interface Tally extends Record<Count | 'min' | 'max', number> {
  name: string;
  profile: ColumnProfile;
  /** The first few new ones. */
  values: Set<string>;
}

function createTally(name: string, profile: ColumnProfile): Tally {
  const counts = { rows: 0, missing: 0, below: 0, above: 0, far: 0, low: 0, high: 0, unseen: 0 };
  return { name, profile, ...counts, min: Infinity, max: -Infinity, values: new Set() };
}

type Range = NonNullable<ColumnProfile['range']>;

function tallyNumbers(tally: Tally, data: NumericData, [min, low, high, max]: Range): void {
  const span = max - min;
  // The longer the tails are, the further out an ordinary value can lie.
  const tails = high > low ? Math.max(low - min, max - high) / (high - low) : Infinity;
  const reach = span > 0 ? span * Math.min(100, 3 + 10 * tails) : Infinity;
  const { values, rows } = data;
  const length = getColumnLength(data);
  for (let i = 0; i < length; i++) {
    const value = values[rows ? rows[i] : i];
    if (value < tally.min) tally.min = value;
    if (value > tally.max) tally.max = value;
    // Most values are ordinary, or missing, and are done with here.
    if (!(value < low || value > high)) continue;
    if (value < low) tally.low++;
    else tally.high++;
    if (value < min - RANGE_MARGIN * span) tally.below++;
    if (value > max + RANGE_MARGIN * span) tally.above++;
    if (value < min - reach || value > max + reach) tally.far++;
  }
}

function tallyColumn(tally: Tally, data: ScalarData): void {
  const { range, values } = tally.profile;
  tally.rows += getColumnLength(data);
  tally.missing += countMissing(data);
  if (range && (data.type === 'integer' || data.type === 'number'))
    tallyNumbers(tally, data, range);
  if (!values || data.type !== 'text') return;
  const known = new Set(values);
  for (const [text, count] of countTexts(data)) {
    if (text === null || known.has(text)) continue;
    tally.unseen += count;
    if (tally.values.size < MAX_DESCRIBED) tally.values.add(text);
  }
}

/** The chance that the `count` most extreme of all rows are new ones, if both sets are alike. */
function computeExtremeChance(count: number, rows: number, trained: number): number {
  let chance = 1;
  for (let i = 0; i < count && chance > 0; i++) chance *= (rows - i) / (rows + trained - i);
  return chance;
}

/** A bound on the chance of two shares this far apart, from their likelihood ratio. */
function computeShareChance(count: number, rows: number, other: number, otherRows: number): number {
  const fit = (hits: number, total: number): number =>
    [hits, total - hits].reduce((sum, n) => sum + (n > 0 ? n * Math.log(n / total) : 0), 0);
  return Math.exp(fit(count + other, rows + otherRows) - fit(count, rows) - fit(other, otherRows));
}

const formatValue = (value: number): string =>
  value.toLocaleString('en-US', { maximumSignificantDigits: 4 });
const formatRange = (min: number, max: number): string =>
  min === max ? formatValue(min) : `${formatValue(min)} to ${formatValue(max)}`;

function describeGaps({ rows, missing, profile }: Tally, level: number): string | undefined {
  const [share, trained] = [missing / rows, profile.missing / profile.rows];
  const isLarge = share - trained >= MIN_GAP_RISE || trained - share >= MIN_GAP_FALL;
  if (!isLarge || computeShareChance(missing, rows, profile.missing, profile.rows) > level)
    return undefined;
  return `is missing in ${formatPercent(share)} of the rows (${formatPercent(trained)} in training)`;
}

function describeRange(tally: Tally, level: number): string | undefined {
  const { profile, below, above, far } = tally;
  const [rows, trained] = [tally.rows - tally.missing, profile.rows - profile.missing];
  if (!profile.range || rows === 0 || trained < MIN_TRAINING_ROWS) return undefined;
  const [min, low, high, max] = profile.range;
  const [outside, inTail] = [Math.max(below, above), Math.max(tally.low, tally.high)];
  const found = `holds ${formatRange(tally.min, tally.max)}`;
  const isFar = far / rows >= 0.5 || computeExtremeChance(far, rows, trained) < FAR_CHANCE;
  const isOutside =
    outside / rows >= MIN_SHARE && computeExtremeChance(outside, rows, trained) < level;
  if (isFar || isOutside) return `${found} (${formatRange(min, max)} in training)`;
  const isInTail =
    inTail / rows >= MIN_TAIL_SHARE &&
    computeShareChance(inTail, rows, trained / 20 + 1, trained) < level;
  return isInTail ? `${found} (mostly ${formatRange(low, high)} in training)` : undefined;
}

function describeValues(tally: Tally, level: number): string | undefined {
  const { profile, unseen, values } = tally;
  const [rows, trained] = [tally.rows - tally.missing, profile.rows - profile.missing];
  // Values that occurred once estimate how often a new one turns up.
  const expected = profile.singles ?? 0;
  const isLarge = unseen > 0 && unseen / rows - expected / trained >= MIN_SHARE;
  if (!isLarge || computeShareChance(unseen, rows, expected, trained) > level) return undefined;
  return `has new values in ${formatPercent(unseen / rows)} of the rows (${formatNames([...values])})`;
}

/** Compares rows with the training rows. A file's batches are all added before the report. */
export class DriftCheck {
  private readonly tallies = new Map<string, Tally>();

  add(compared: Compared[]): void {
    const sample = createSampler(compared.length);
    for (const { key, column, profile } of compared) {
      if (column.type === 'vector' || profile.rows < MIN_TRAINING_ROWS) continue;
      const tally = this.tallies.get(key) ?? createTally(column.name, profile);
      this.tallies.set(key, tally);
      tallyColumn(tally, sample(column));
    }
  }

  report(add: Reporter['warn']): void {
    const level = FALSE_ALARM / Math.max(10, this.tallies.size);
    const findings = new Map<string, string>();
    for (const tally of this.tallies.values()) {
      if (tally.rows === 0 || findings.has(tally.name)) continue;
      const found = [describeRange, describeGaps, describeValues].flatMap(
        (describe) => describe(tally, level) ?? [],
      );
      if (found.length > 0) findings.set(tally.name, `"${tally.name}" ${found.join(' and ')}`);
    }
    if (findings.size === 0) return;
    const described = [...findings.values()].slice(0, MAX_DESCRIBED).join('; ');
    const rest = [...findings.keys()].slice(MAX_DESCRIBED);
    const others =
      rest.length > 0
        ? `; and ${pluralize(rest.length, 'more column')} (${formatNames(rest)})`
        : '';
    add(
      'unlike-training',
      `These rows are unlike the training rows, so the predictions may be poor: ${described}${others}.`,
    );
  }
}

/** Whether nearly all values lie in the training range, or nearly none. Undefined in between. */
export function fitsRange(column: Field, profile: ColumnProfile | undefined): boolean | undefined {
  const isNumber = column.type === 'integer' || column.type === 'number';
  if (!profile?.range || !isNumber) return undefined;
  const [min, , , max] = profile.range;
  const margin = (max - min) / 10;
  const values = getNumbers(createSampler(1)(column as Field & NumericData)).filter(
    Number.isFinite,
  );
  const inside = values.filter((value) => value >= min - margin && value <= max + margin);
  const share = inside.length / values.length;
  return share >= 0.9 || (share <= 0.1 ? false : undefined);
}
