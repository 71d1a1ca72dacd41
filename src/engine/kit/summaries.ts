import type { ColumnChoice } from '../table/schema';

export function summarizeNames(names: readonly string[]): string {
  if (names.length === 0) return 'no columns';
  return names.length > 3
    ? `${names.slice(0, 2).join(', ')} and ${names.length - 2} more`
    : names.join(', ');
}

/** A column choice in a few words, for a node's summary. */
export function summarizeChoice(choice: ColumnChoice): string {
  if (Array.isArray(choice)) return summarizeNames(choice);
  const all = `all ${choice.types ? `${choice.types.join(' and ')} ` : ''}columns`;
  return choice.except?.length ? `${all} but ${summarizeNames(choice.except)}` : all;
}
