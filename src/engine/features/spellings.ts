import type { ScalarData } from '../table/columns';
import { compareText } from '../table/dictionary';
import { recode } from '../table/levels';
import { describeCells, getLevels } from './text-values';

export interface Category {
  /** What its spellings have in common. Missing and blank cells have the empty key. */
  key: string;
  /** Its most frequent spelling. */
  name: string;
  count: number;
  spellings: number;
}

export interface Categorized {
  /** Most frequent first. */
  categories: Category[];
  /** Each row's position in `categories`. */
  codes: Int32Array;
}

const MISSING_NAME = '(missing)';

/** "New York", "new-york " and "NEWYORK" share a key. "A-" and "A" do not. */
export function toKey(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\u200b\ufeff]/g, '')
    .trim()
    .replace(/(?<=\p{L})[\s_-]+(?=\p{L})/gu, '')
    .replace(/\s+/g, ' ');
}

const known = new WeakMap<ScalarData, Categorized>();

/** The categories of a column, where spellings that differ in case or spaces are one. */
export function categorize(column: ScalarData): Categorized {
  const found = known.get(column);
  if (found) return found;
  const { codes, values, counts, missing } = getLevels(column);
  const keys = values.map((value) => (typeof value === 'string' ? toKey(value) : String(value)));
  const byKey = new Map<string, Category>();
  if (missing > 0) byKey.set('', { key: '', name: MISSING_NAME, count: missing, spellings: 1 });
  for (const code of [...keys.keys()].sort((a, b) => counts[b] - counts[a])) {
    const key = keys[code];
    const name = key === '' ? MISSING_NAME : String(values[code]).trim();
    const category = byKey.get(key) ?? { key, name, count: 0, spellings: 0 };
    category.count += counts[code];
    category.spellings++;
    byKey.set(key, category);
  }
  const categories = [...byKey.values()].sort(
    (a, b) => b.count - a.count || compareText(a.key, b.key),
  );
  const positions = new Map(categories.map(({ key }, position) => [key, position]));
  const mapping = keys.map((key) => positions.get(key) ?? 0);
  const categorized = { categories, codes: recode(codes, mapping, positions.get('') ?? 0) };
  known.set(column, categorized);
  return categorized;
}

/** Each category's position in `keys` or -1, and a sentence on those that are not there. */
export function matchCategories(
  name: string,
  categories: Category[],
  keys: readonly string[],
): { positions: number[]; unseen?: string } {
  const byKey = new Map(keys.map((key, position) => [key, position]));
  const positions = categories.map(({ key }) => byKey.get(key) ?? -1);
  const others = categories.filter((_, i) => positions[i] < 0);
  if (others.length === 0) return { positions };
  const cells = others.map((category) => category.name);
  const rows = others.reduce((sum, { count }) => sum + count, 0);
  return {
    positions,
    unseen: `${describeCells(name, { cells, rows })}, which training did not have.`,
  };
}
