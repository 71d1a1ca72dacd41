const UNSPACED =
  '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}';
const LETTER = '[\\p{L}\\p{M}\\p{N}]';
const RUNS = new RegExp(
  `((?:(?=${LETTER})[${UNSPACED}])+)|(?:(?![${UNSPACED}])${LETTER}){2,}|\\p{Extended_Pictographic}`,
  'gu',
);
const UNSPACED_LETTER = new RegExp(`[${UNSPACED}]`, 'gu');
const HAN = /\p{sc=Han}/u;

/**
 * The words of a text in lower case. Scripts without spaces give each pair of neighbouring
 * characters and each Chinese character. A dictionary would change with the runtime, and saved
 * models with it.
 */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  for (const [word, unspaced] of text.normalize('NFKC').toLowerCase().matchAll(RUNS)) {
    if (unspaced === undefined) {
      words.push(word);
      continue;
    }
    const letters = [...unspaced];
    letters.forEach((letter, i) => {
      if (letters.length === 1 || HAN.test(letter)) words.push(letter);
      if (i > 0) words.push(letters[i - 1] + letter);
    });
  }
  return words;
}

/** Roughly how many words a reader would see. A code such as "a1-b2-c3" is one. */
export function countWords(text: string): number {
  const spaced = text.replace(UNSPACED_LETTER, ' ');
  const words = spaced.split(/[\s,;|]+/).filter((word) => /\p{L}/u.test(word));
  return words.length + (text.match(UNSPACED_LETTER)?.length ?? 0) / 2;
}
