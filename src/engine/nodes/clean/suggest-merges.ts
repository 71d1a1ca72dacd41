import type { Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { toKey } from '../../features/spellings';
import type { Scalar } from '../../table/types';

/** A value of the input, what it is recoded to, and how many rows have it. */
interface Recoded {
  old: string;
  now: string | null;
  rows: number;
}

const MAX_MERGES = 1000;
const SHOWN_MERGES = 5;

const isCapitalized = (text: string): number => Number(/^\p{Lu}\p{Ll}/u.test(text));

/** The spelling to keep for each key: one that the user chose, else the most frequent. */
function chooseSpellings(values: Recoded[], chosen: ReadonlySet<Scalar>): Map<string, string> {
  const counts = new Map<string, number>();
  for (const { now, rows } of values) {
    if (now?.trim()) counts.set(now.trim(), (counts.get(now.trim()) ?? 0) + rows);
  }
  const worstFirst = [...counts].sort(
    ([a, m], [b, n]) =>
      Number(chosen.has(a)) - Number(chosen.has(b)) || m - n || isCapitalized(a) - isCapitalized(b),
  );
  return new Map(worstFirst.map(([text]) => [toKey(text), text]));
}

/** Offers to merge the values that still differ only in case or spaces. */
export function suggestMerges(
  values: Recoded[],
  listed: Record<string, Scalar>,
  reporter: Reporter,
): void {
  const spellings = chooseSpellings(values, new Set(Object.values(listed)));
  const merges = values
    // A value that is listed as itself is meant to stay.
    .filter(({ old, now }) => !(old === now && Object.hasOwn(listed, old)))
    .flatMap(({ old, now }) => {
      const usual = now === null ? undefined : spellings.get(toKey(now));
      return usual === undefined || usual === now ? [] : [[old, usual] as const];
    })
    .slice(0, MAX_MERGES);
  if (merges.length === 0) return;
  const shown = merges.slice(0, SHOWN_MERGES).map(([old, usual]) => `"${old}" into "${usual}"`);
  const more = merges.length > SHOWN_MERGES ? `, and ${merges.length - SHOWN_MERGES} more` : '';
  reporter.note(
    'similar-values',
    `Some values differ only in case or spaces. Merge ${shown.join(', ')}${more}?`,
    {
      param: 'values',
      fix: {
        kind: 'set-param',
        label: `Merge ${pluralize(merges.length, 'spelling')}`,
        param: 'values',
        value: Object.fromEntries([...Object.entries(listed), ...merges]),
      },
    },
  );
}
