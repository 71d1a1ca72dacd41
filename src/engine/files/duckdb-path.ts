import { quoteText } from '../sql/quote';

/** A path as an SQL literal for reading. DuckDB would take *, ? and [ in it for a pattern. */
export function quotePath(path: string): string {
  return quoteText(path.replace(/[*?[]/g, '[$&]'));
}
