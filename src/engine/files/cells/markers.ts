const CLEAR_MARKERS = ['na', 'n/a', 'n.a.', 'nan', 'nat', 'null', '(null)', '<na>', '\\n', '?'];
const SPREADSHEET_ERRORS = [
  '#n/a',
  '#na',
  '#div/0!',
  '#value!',
  '#ref!',
  '#name?',
  '#num!',
  '#null!',
];
/** In a column of text these are too often meant as values to deserve a note. */
const QUIET_MARKERS = ['', 'none', '-', '--', '–', '—', '.', '..', '-nan', '#nv', '#wert!'];

const SUSPECT = new Set([...CLEAR_MARKERS, ...SPREADSHEET_ERRORS]);
export const USUAL = new Set([...SUSPECT, ...QUIET_MARKERS]);
const MAX_MARKER_LENGTH = 7;

/** Whether a trimmed cell is missing where its column holds numbers, dates or booleans. */
export function isUsualMarker(cell: string): boolean {
  return cell.length <= MAX_MARKER_LENGTH && USUAL.has(cell.toLowerCase());
}

/** Whether a cell of a text column may have been meant as missing. */
export function isSuspectMarker(cell: string): boolean {
  return cell.length <= MAX_MARKER_LENGTH && SUSPECT.has(cell.toLowerCase());
}
