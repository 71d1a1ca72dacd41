/** One piece of a date pattern. */
export interface DateToken {
  /** `invalid` is an unknown % code, a stray quote or empty quotes. */
  kind: 'field' | 'text' | 'invalid';
  /** A field's letters in Java's notation, or the text without its quotes. */
  value: string;
  /** As the user wrote it. */
  written: string;
  /** In Java's notation, which Spark reads too. */
  java: string;
}

/** Two-digit years from this one on belong to the 1900s, as in POSIX. */
export const TWO_DIGIT_YEAR_PIVOT = 69;

/** The Java letters of each strftime code. */
const STRFTIME: Record<string, string> = {
  ...{ Y: 'yyyy', y: 'yy', B: 'MMMM', b: 'MMM', m: 'MM', '-m': 'M' },
  ...{ d: 'dd', '-d': 'd', e: 'd', A: 'EEEE', a: 'EEE' },
  ...{ H: 'HH', '-H': 'H', I: 'hh', '-I': 'h', M: 'mm', '-M': 'm', S: 'ss', '-S': 's' },
  ...{ f: 'SSSSSS', g: 'SSS', p: 'a', z: 'XXX', F: 'yyyy-MM-dd', T: 'HH:mm:ss' },
};

function parseLetters(pattern: string): DateToken[] {
  const pieces = pattern.match(/[yY]+|[dD]+|([a-zA-Z])\1*|'[^']*'|[^a-zA-Z']+|'/g) ?? [];
  return pieces.map((written) => {
    if (/^[a-z]/i.test(written)) {
      // Java's Y and D are the week's year and the day of the year, which users do not mean.
      const value = written.replace(/[YD]/g, (letter) => letter.toLowerCase());
      return { kind: 'field', value, written, java: value };
    }
    const value = written.replaceAll("'", '');
    return { kind: value === '' ? 'invalid' : 'text', value, written, java: written };
  });
}

function parseCodes(pattern: string): DateToken[] {
  return (pattern.match(/%-?.?|[^%]+/gsu) ?? []).flatMap((written): DateToken[] => {
    if (!written.startsWith('%')) {
      const value = written.replaceAll("'", '');
      const java = written.replace(/[a-z]+/gi, "'$&'");
      return [{ kind: value === written ? 'text' : 'invalid', value, written, java }];
    }
    const letters = STRFTIME[written.slice(1)] ?? STRFTIME[written.replace('%-', '')];
    if (!letters) return [{ kind: 'invalid', value: written, written, java: written }];
    return parseLetters(letters).map((token) => ({ ...token, written }));
  });
}

/** Where a pattern has a day or a year and no month, mm is the month unless it is within a time. */
function resolveMonth(tokens: DateToken[]): DateToken[] {
  const fields = tokens.filter(({ kind }) => kind === 'field');
  if (fields.some((field) => isField(field, 'M')) || !fields.some((field) => isField(field, 'yd')))
    return tokens;
  const month = fields.find(
    (field, i) =>
      isField(field, 'm') && !isField(fields[i - 1], 'Hh') && !isField(fields[i + 1], 's'),
  );
  return tokens.map((token) => (token === month ? changeField(token, 'M') : token));
}

/** Parses a date pattern for Load and for expressions: dd/MM/yyyy, dd/mm/yyyy or %d/%m/%Y. */
export function parseDatePattern(pattern: string): DateToken[] {
  return pattern.includes('%') ? parseCodes(pattern) : resolveMonth(parseLetters(pattern));
}

/** Whether the token is a run of one of these letters. */
export function isField(token: DateToken | undefined, letters: string): boolean {
  return token?.kind === 'field' && letters.includes(token.value[0]);
}

/** The same token, as a run of another letter. */
export function changeField(token: DateToken, letter: string): DateToken {
  const value = letter.repeat(token.value.length);
  return { ...token, value, java: value };
}
