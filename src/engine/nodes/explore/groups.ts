import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { countFrequencies } from '../../statistics/frequencies';
import { getCodes, getNumbers, isNumeric, type ScalarData } from '../../table/columns';
import { computeLevels, recode } from '../../table/levels';
import type { Field } from '../../table/types';
import { MISSING_LEVEL } from '../encode/categories';

/** Rows by value. Every row is in a group: missing values have one of their own, the last. */
export interface Groups {
  labels: string[];
  counts: number[];
  codes: Int32Array;
}

type ScalarColumn = Field & ScalarData;

/** Adds parentheses until the label differs from every real value. */
export function makeUniqueLabel(wanted: string, taken: readonly string[]): string {
  return taken.includes(wanted) ? makeUniqueLabel(`(${wanted})`, taken) : wanted;
}

function hasTooManyValues(column: ScalarColumn): boolean {
  if (!isNumeric(column)) return countFrequencies(column, 1).distinct > LIMITS.groupedValues;
  const seen = new Set<number>();
  return getNumbers(column).some(
    (value) => !Number.isNaN(value) && seen.add(value).size > LIMITS.groupedValues,
  );
}

/** In the order of the values. `param` is the parameter that names the column. */
export function groupRows(column: ScalarColumn, param: string): Groups {
  if (hasTooManyValues(column)) {
    fail(
      'too-many-levels',
      `"${column.name}" has more than ${pluralize(LIMITS.groupedValues, 'distinct value')}, too many to ` +
        'count one by one. Group them first, with Bucketize or Derive.',
      { param },
    );
  }
  const { codes, values, counts, missing } = computeLevels(column);
  const labels = values.map(String);
  if (missing === 0) return { labels, counts, codes };
  return {
    labels: [...labels, makeUniqueLabel(MISSING_LEVEL, labels)],
    counts: [...counts, missing],
    codes: recode(codes, [...labels.keys()], labels.length),
  };
}

/** The positions of the `limit` largest counts, ascending. */
export function findLargest(counts: readonly number[], limit: number): number[] {
  const byCount = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  return byCount.slice(0, limit).sort((a, b) => a - b);
}

/** Text of any number of values: only the frequent ones are looked at. */
function groupFrequentText(column: ScalarColumn, limit: number): Groups | undefined {
  if (isNumeric(column)) return undefined;
  const { top, distinct, missing } = countFrequencies(column, limit - 2);
  if (distinct <= LIMITS.groupedValues) return undefined;
  const labels = top.map(({ value }) => value);
  const counts = top.map(({ count }) => count);
  const places = new Map(top.map(({ code }, place) => [code, place]));
  if (missing > 0) {
    places.set(-1, labels.push(makeUniqueLabel(MISSING_LEVEL, labels)) - 1);
    counts.push(missing);
  }
  const codes = getCodes(column).map((code) => places.get(code) ?? labels.length);
  return withOthers({ labels, counts, codes }, distinct - top.length);
}

function withOthers({ labels, counts, codes }: Groups, others: number): Groups {
  const rest = codes.length - counts.reduce((sum, count) => sum + count, 0);
  const label = makeUniqueLabel(`(${pluralize(others, 'other')})`, labels);
  return { labels: [...labels, label], counts: [...counts, rest], codes };
}

/** At most `limit` groups: the rarest values share the last. */
export function groupTopValues(column: ScalarColumn, limit: number, param: string): Groups {
  const frequent = groupFrequentText(column, limit);
  if (frequent) return frequent;
  const groups = groupRows(column, param);
  if (groups.labels.length <= limit) return groups;
  const kept = findLargest(groups.counts, limit - 1);
  const places = groups.labels.map(() => kept.length);
  kept.forEach((group, place) => (places[group] = place));
  const few = {
    labels: kept.map((group) => groups.labels[group]),
    counts: kept.map((group) => groups.counts[group]),
    codes: recode(groups.codes, places, -1),
  };
  return withOthers(few, groups.labels.length - kept.length);
}

/** How many rows each pair of groups has: one list for each of `first`. */
export function countPairs(first: Groups, second: Groups): number[][] {
  const counts = first.labels.map(() => second.labels.map(() => 0));
  for (let row = 0; row < first.codes.length; row++) counts[first.codes[row]][second.codes[row]]++;
  return counts;
}
