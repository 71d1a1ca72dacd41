import { fail, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { param } from '../../kit/params';
import type { ScalarData } from '../../table/columns';
import { compareText } from '../../table/dictionary';
import { computeLevels, recode } from '../../table/levels';
import type { Field, IndexData } from '../../table/types';

export const MISSING_LEVEL = '(missing)';
export const UNSEEN_LEVEL = '(unseen)';

export const ORDERS = {
  frequencyDesc: 'Most frequent first',
  frequencyAsc: 'Least frequent first',
  alphabetAsc: 'A to Z',
  alphabetDesc: 'Z to A',
};

export const unseenParam = param
  .choice({
    label: 'Values not seen in training',
    help: 'What to do with a value that was not in the training rows.',
    options: {
      'most-frequent': 'Treat as the most frequent',
      own: 'Give them their own level',
      error: 'Stop with an error',
    },
  })
  .default('most-frequent');

/** The levels of one column, in the order of their codes. Null is the level of missing values. */
export interface Categories {
  levels: (string | null)[];
  mostFrequent: number;
  unseen: 'most-frequent' | 'own' | 'error';
}

interface LevelCount {
  level: string | null;
  count: number;
}

/** Ties are ordered by text, as in MLlib, with the missing level last. */
function createComparator(order: keyof typeof ORDERS): (a: LevelCount, b: LevelCount) => number {
  return (a, b) => {
    if (order === 'frequencyDesc' && a.count !== b.count) return b.count - a.count;
    if (order === 'frequencyAsc' && a.count !== b.count) return a.count - b.count;
    if (a.level === null || b.level === null) return a.level === null ? 1 : -1;
    return compareText(a.level, b.level) * (order === 'alphabetDesc' ? -1 : 1);
  };
}

export function fitCategories(
  column: ScalarData,
  order: keyof typeof ORDERS | string[],
  unseen: Categories['unseen'],
): Categories {
  const { values, counts, missing } = computeLevels(column);
  const seen: LevelCount[] = values.map((value, code) => ({
    level: String(value),
    count: counts[code],
  }));
  if (missing > 0) seen.push({ level: null, count: missing });
  const levels = Array.isArray(order)
    ? [...new Set(order), ...(missing > 0 ? [null] : [])]
    : seen.toSorted(createComparator(order)).map(({ level }) => level);
  const known = new Set(levels);
  const commonest = seen
    .sort(createComparator('frequencyDesc'))
    .find(({ level }) => known.has(level));
  return { levels, mostFrequent: commonest ? levels.indexOf(commonest.level) : 0, unseen };
}

export function nameLevels({ levels }: Categories): string[] {
  const taken = new Set(levels);
  let missing = MISSING_LEVEL;
  while (taken.has(missing)) missing = `(${missing})`;
  return levels.map((level) => level ?? missing);
}

/** A level's text after it is parsed as a boolean or a number: "True" is true, "1.10" is 1.1. */
function normaliseLevel(level: string): string {
  if (/^(true|false)$/i.test(level)) return level.toLowerCase();
  return /^-?(0|[1-9]\d*)\.\d+$/.test(level) ? String(Number(level)) : level;
}

function mapLevelsToCodes(levels: Categories['levels'], column: Field): Map<string | null, number> {
  const known = new Map(levels.map((level, code) => [level, code]));
  // A few new rows may all look like numbers, where the training file had words among them.
  if (column.type !== 'text' || (column.lineage?.type ?? 'text') === 'text') return known;
  levels.forEach((level, code) => {
    if (level !== null && !known.has(normaliseLevel(level))) known.set(normaliseLevel(level), code);
  });
  return known;
}

/** With `unseen: own`, the last level is that of unseen values. */
export function applyCategories(
  categories: Categories,
  column: Field & ScalarData,
  reporter: Reporter,
): IndexData {
  const { levels, mostFrequent, unseen } = categories;
  const names = nameLevels(categories);
  const known = mapLevelsToCodes(levels, column);
  const { codes, values, counts, missing } = computeLevels(column);
  const unseenValues: string[] = [];
  let unseenRows = 0;
  const findCode = (level: string | null, count: number): number => {
    const code = known.get(level);
    if (code !== undefined || count === 0) return code ?? 0;
    unseenValues.push(level ?? MISSING_LEVEL);
    unseenRows += count;
    return unseen === 'own' ? levels.length : mostFrequent;
  };
  const mapping = values.map((value, code) => findCode(String(value), counts[code]));
  const recoded = recode(codes, mapping, findCode(null, missing));
  if (unseenRows > 0) {
    const found = `"${column.name}" has ${formatNames(unseenValues)} in ${pluralize(unseenRows, 'row')}, which training did not have.`;
    if (unseen === 'error' || (levels.length === 0 && unseen !== 'own'))
      fail('unseen-category', found);
    if (unseen === 'own')
      reporter.note('unseen-category', `${found} They get a level of their own.`);
    else
      reporter.warn(
        'unseen-category',
        `${found} They are treated as "${names[mostFrequent]}", the most frequent value.`,
      );
  }
  return {
    type: 'index',
    codes: recoded,
    levels: unseen === 'own' ? [...names, UNSEEN_LEVEL] : names,
  };
}

/** For a true label: a class that training lacked gets a code of its own, and a gap stays a gap. */
export function indexLabel(categories: Categories, column: Field & ScalarData): IndexData {
  const known = mapLevelsToCodes(categories.levels, column);
  const levels = [
    ...nameLevels(categories),
    ...(categories.unseen === 'own' ? [UNSEEN_LEVEL] : []),
  ];
  const { codes, values } = computeLevels(column);
  const mapping = values.map((value) => known.get(String(value)) ?? levels.push(String(value)) - 1);
  return { type: 'index', codes: recode(codes, mapping, known.get(null) ?? -1), levels };
}
