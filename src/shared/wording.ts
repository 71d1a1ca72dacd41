import { distance } from 'fastest-levenshtein';

function sortLetters(text: string): string {
  return [...text].sort().join('');
}

export function findNearestName(name: string, candidates: readonly string[]): string | undefined {
  const wanted = name.slice(0, 200).toLowerCase();
  const letters = sortLetters(wanted);
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 2)) + 1;
  for (const candidate of candidates) {
    const offered = candidate.slice(0, 200).toLowerCase();
    // Letters in the wrong order are a more likely typo than two wrong letters.
    const isShuffled = offered !== wanted && sortLetters(offered) === letters;
    const edits = distance(wanted, offered) - (isShuffled ? 0.5 : 0);
    const sharesNothing = edits >= Math.max(wanted.length, offered.length);
    if (edits < least && !sharesNothing) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** A sentence with a leading space to append to a message, or nothing. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const nearest = findNearestName(name, candidates);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}

/** Formats a count with its noun, such as "1,200 rows". */
export function pluralize(count: number, noun: string, plural = `${noun}s`): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${digits} ${count === 1 ? noun : plural}`;
}

/** Quotes the first few names and counts the rest. */
export function formatNames(names: readonly string[], max = 5): string {
  const shown = names.slice(0, max).map((name) => `"${name.slice(0, 80)}"`);
  const rest = names.length - shown.length;
  return rest > 0 ? `${shown.join(', ')} and ${rest} more` : shown.join(', ');
}

/** A share from 0 to 1 as a whole percentage. */
export function formatPercent(share: number): string {
  return `${Math.round(100 * share)}%`;
}
