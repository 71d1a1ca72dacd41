import { fail, silentReporter, type Reporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { FileData, Layout, RawColumn, ReadOptions } from './source';

/** Names that differ only in case are different names. A new name never takes an existing one. */
export function deduplicateNames(headings: readonly string[], reporter: Reporter): string[] {
  const taken = new Set(headings);
  const copies = new Map<string, number>();
  const changes: string[] = [];
  const names = headings.map((heading, column) => {
    if (heading !== '' && !copies.has(heading)) {
      copies.set(heading, 1);
      return heading;
    }
    const stem = heading === '' ? `column_${column + 1}` : heading;
    let name = stem;
    while (taken.has(name)) {
      const copy = (copies.get(stem) ?? 1) + 1;
      copies.set(stem, copy);
      name = `${stem}_${copy}`;
    }
    taken.add(name);
    const fault = heading === '' ? 'has no name' : `repeats the name "${heading}"`;
    changes.push(`Column ${column + 1} ${fault}, and is now "${name}".`);
    return name;
  });
  if (changes.length > 0) {
    const rest =
      changes.length > 3
        ? ` ${pluralize(changes.length - 3, 'more column was', 'more columns were')} renamed.`
        : '';
    reporter.note('renamed-column', changes.slice(0, 3).join(' ') + rest);
  }
  return names;
}

export function isEmptyColumn(data: FileData): boolean {
  return data.type === 'text'
    ? data.codes.every((code) => code < 0)
    : data.values.every(Number.isNaN);
}

/** The headings without the empty ones that a separator at the end of the line leaves. */
export function countNamedColumns({ headings }: Layout, usedWidth: number): number {
  return Math.max(usedWidth, headings.findLastIndex((heading) => heading !== '') + 1);
}

/** The final names of the first `width` columns. */
export function resolveNames(
  layout: Layout,
  width: number,
  { names }: ReadOptions,
  reporter: Reporter,
): string[] {
  if (names?.length && names.length !== width) {
    const message = `The file has ${pluralize(width, 'column')}, but ${pluralize(names.length, 'name is', 'names are')} given.`;
    fail('bad-parameter', message, { param: 'names' });
  }
  if (names?.length) return deduplicateNames(names, reporter);
  const headings = Array.from({ length: width }, (_, column) => layout.headings[column] ?? '');
  return deduplicateNames(headings, layout.header ? reporter : silentReporter);
}

export function withNames(names: string[], columns: FileData[]): RawColumn[] {
  return names.map((name, column) => ({ name, data: columns[column] }));
}
