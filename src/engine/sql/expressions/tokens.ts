import { fail } from '../../../shared/problems';

export type Span = [start: number, end: number];

export interface Token {
  /** A word is a keyword or a bare name; a name was in double quotes or backticks. */
  kind: 'word' | 'name' | 'text' | 'number' | 'symbol' | 'end';
  /** Without quotes. */
  value: string;
  span: Span;
}

export function refuse(message: string, span: Span): never {
  return fail('bad-expression', message, { span });
}

const BLANK = /\s+|--.*|\/\*[^]*?\*\//y;
const PATTERNS: [Token['kind'], RegExp][] = [
  ['number', /(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy],
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy],
  ['symbol', /<=>|<>|!=|<=|>=|==|\|\||::|\/\/|\*\*|[-+*/%^=<>(),]/y],
];
const HINTS = new Map([
  ['&', 'Write AND to require both conditions.'],
  ['|', 'Write OR to allow either condition, or || to join text.'],
  ['!', 'Write NOT.'],
  [';', 'Write a single expression.'],
  ...[...'‘’“”'].map((quote) => [quote, 'Use straight quotes: \'text\' or "column".'] as const),
]);

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

function quotedAt(text: string, start: number): Token {
  const quote = text[start];
  let end = text.indexOf(quote, start + 1);
  while (end >= 0 && text[end + 1] === quote) end = text.indexOf(quote, end + 2);
  if (end < 0) refuse(`This quote (${quote}) is never closed.`, [start, text.length]);
  const value = text.slice(start + 1, end).replaceAll(quote + quote, quote);
  return { kind: quote === "'" ? 'text' : 'name', value, span: [start, end + 1] };
}

function tokenAt(text: string, start: number): Token {
  if ('\'"`'.includes(text[start])) return quotedAt(text, start);
  if (text.startsWith('/*', start)) refuse('This comment is never closed.', [start, text.length]);
  for (const [kind, pattern] of PATTERNS) {
    const value = matchAt(pattern, text, start);
    if (value) return { kind, value, span: [start, start + value.length] };
  }
  const character = String.fromCodePoint(text.codePointAt(start) ?? 0);
  const hint = HINTS.get(character) ?? 'If it is part of a column name, put that in double quotes.';
  return refuse(`"${character}" is not allowed here. ${hint}`, [start, start + character.length]);
}

/** The tokens of an expression, read one at a time. */
export class Tokens {
  current: Token;
  /** Where the last token that was taken ends. */
  end = 0;

  constructor(private readonly text: string) {
    this.current = this.readFrom(0);
  }

  private readFrom(position: number): Token {
    const { text } = this;
    let start = position;
    for (let blank; (blank = matchAt(BLANK, text, start));) start += blank.length;
    if (start < text.length) return tokenAt(text, start);
    return { kind: 'end', value: '', span: [Math.max(0, position - 1), position] };
  }

  /** The current keyword or symbol in upper case, or empty for a value. */
  get keyword(): string {
    const { kind, value } = this.current;
    return kind === 'word' || kind === 'symbol' ? value.toUpperCase() : '';
  }

  take(): Token {
    const taken = this.current;
    if (taken.kind === 'end') return taken;
    this.end = taken.span[1];
    this.current = this.readFrom(this.end);
    return taken;
  }

  accept(keyword: string): boolean {
    if (this.keyword !== keyword) return false;
    this.take();
    return true;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) this.unexpected(/\w/.test(keyword) ? keyword : `"${keyword}"`);
  }

  unexpected(wanted: string, hint = ''): never {
    const { kind, span } = this.current;
    if (kind === 'end') refuse(`The expression ends where ${wanted} should follow.`, span);
    const found = this.text.slice(...span).slice(0, 40);
    return refuse(`Expected ${wanted}, but found ${found}.${hint}`, span);
  }
}
