import { LIMITS } from '../../../shared/limits';
import { pluralize } from '../../../shared/wording';
import type { ValueType } from '../../table/types';
import { parseNumberLiteral, parseTextLiteral, parseTypeName, type Literal } from './literals';
import { refuse, Tokens, type Span } from './tokens';

/** Operators are calls too, named by symbols or in upper case; functions are in lower case. */
export type Syntax = { span: Span; depth: number } & (
  | Literal
  | { kind: 'column'; name: string; quoted: boolean }
  | { kind: 'cast'; type: ValueType; value: Syntax }
  | { kind: 'call'; name: string; args: Syntax[] }
);

const COMPARISONS = new Map([
  ...['=', '<>', '<', '<=', '>', '>=', '<=>'].map((symbol) => [symbol, symbol] as const),
  ['==', '='],
  ['!=', '<>'],
]);
/** Lowest precedence first. */
const ARITHMETIC = [['||'], ['+', '-'], ['*', '/', '%', '//', 'DIV']];
const RESERVED = new Set(['AND', 'OR', 'NOT', 'WHEN', 'THEN', 'ELSE', 'IN', 'IS', 'BETWEEN']);

function checkDepth(depth: number, span: Span): void {
  if (depth <= LIMITS.expressionDepth) return;
  const limit = pluralize(LIMITS.expressionDepth, 'level');
  refuse(
    `The expression nests more than ${limit} deep. Compute part of it in an earlier Derive node.`,
    span,
  );
}

class Parser {
  private nesting = 0;

  constructor(private readonly tokens: Tokens) {}

  private call(name: string, args: Syntax[], start = args[0].span[0]): Syntax {
    const span: Span = [start, this.tokens.end];
    const depth = 1 + args.reduce((max, arg) => Math.max(max, arg.depth), 0);
    checkDepth(depth, span);
    return { kind: 'call', name, args, span, depth };
  }

  private literal(literal: Literal, start: number): Syntax {
    return { ...literal, span: [start, this.tokens.end], depth: 0 };
  }

  private text(value: string, start: number): Syntax {
    return this.literal({ kind: 'literal', type: 'text', value }, start);
  }

  private nested(parse: () => Syntax): Syntax {
    checkDepth(this.nesting++, this.tokens.current.span);
    const syntax = parse();
    this.nesting--;
    return syntax;
  }

  private series(separator: string, parse: () => Syntax): Syntax[] {
    const items = [parse()];
    while (this.tokens.accept(separator)) items.push(parse());
    return items;
  }

  private joined(keyword: string, parse: () => Syntax): Syntax {
    const items = this.series(keyword, parse);
    return items.length === 1 ? items[0] : this.call(keyword, items);
  }

  expression(): Syntax {
    return this.nested(() => this.joined('OR', () => this.joined('AND', () => this.negation())));
  }

  private negation(): Syntax {
    const [start] = this.tokens.current.span;
    if (!this.tokens.accept('NOT')) return this.comparison();
    return this.call('NOT', [this.nested(() => this.negation())], start);
  }

  private comparison(): Syntax {
    const { tokens } = this;
    let left = this.arithmetic();
    const symbol = COMPARISONS.get(tokens.keyword);
    if (symbol) {
      tokens.take();
      left = this.call(symbol, [left, this.arithmetic()]);
    } else if (tokens.accept('NOT')) {
      left = this.call('NOT', [this.match(left) ?? tokens.unexpected('IN, BETWEEN or LIKE')]);
    } else {
      left = this.match(left) ?? left;
    }
    if (COMPARISONS.has(tokens.keyword)) {
      refuse('Comparisons do not chain. Join them with AND, or use BETWEEN.', tokens.current.span);
    }
    return tokens.accept('IS') ? this.test(left) : left;
  }

  private match(value: Syntax): Syntax | undefined {
    const { tokens } = this;
    const { keyword } = tokens;
    if (tokens.accept('IN')) {
      tokens.expect('(');
      const items = this.series(',', () => this.expression());
      tokens.expect(')');
      return this.call('IN', [value, ...items]);
    }
    if (tokens.accept('BETWEEN')) {
      const low = this.arithmetic();
      tokens.expect('AND');
      return this.call('BETWEEN', [value, low, this.arithmetic()]);
    }
    if (tokens.accept('RLIKE') || tokens.accept('REGEXP')) {
      return this.call('regexp_like', [value, this.arithmetic()]);
    }
    if (!tokens.accept('LIKE') && !tokens.accept('ILIKE')) return undefined;
    const args = [value, this.arithmetic()];
    if (tokens.accept('ESCAPE')) args.push(this.primary());
    return this.call(keyword, args);
  }

  private test(value: Syntax): Syntax {
    const { tokens } = this;
    const negated = tokens.accept('NOT');
    if (tokens.accept('NULL')) return this.call(negated ? 'isnotnull' : 'isnull', [value]);
    const distinct = tokens.accept('DISTINCT');
    if (distinct) tokens.expect('FROM');
    else if (!['TRUE', 'FALSE'].includes(tokens.keyword)) tokens.unexpected('NULL, TRUE or FALSE');
    const same = this.call('<=>', [value, this.arithmetic()]);
    return negated === distinct ? same : this.call('NOT', [same]);
  }

  private arithmetic(level = 0): Syntax {
    if (level === ARITHMETIC.length) return this.signed();
    const { tokens } = this;
    let left = this.arithmetic(level + 1);
    while (ARITHMETIC[level].includes(tokens.keyword)) {
      const symbol = tokens.keyword === 'DIV' ? '//' : tokens.keyword;
      tokens.take();
      const shifts = (symbol === '+' || symbol === '-') && tokens.keyword === 'INTERVAL';
      left = shifts
        ? this.interval(symbol, left)
        : this.call(symbol, [left, this.arithmetic(level + 1)]);
    }
    return left;
  }

  /** `INTERVAL 3 DAY`, `INTERVAL '3' DAY` or `INTERVAL '3 days'`. */
  private interval(symbol: string, datetime: Syntax): Syntax {
    const { tokens } = this;
    const { value: name, span } = tokens.take();
    if (tokens.current.kind !== 'number' && tokens.current.kind !== 'text') {
      const hint = `A column of that name goes in double quotes: "${name}".`;
      refuse(`Write an interval as in INTERVAL 3 DAY. ${hint}`, span);
    }
    const written = tokens.take().value;
    const [, amount, unit] = /^\s*(-?\d+)\s*([a-z]*)\s*$/i.exec(written) ?? [];
    if (!amount) refuse('Write an interval as in INTERVAL 3 DAY.', [span[0], tokens.end]);
    const named = this.text(unit || tokens.take().value, span[0]);
    const signed = String(symbol === '-' ? -BigInt(amount) : BigInt(amount));
    return this.call('INTERVAL', [
      datetime,
      this.literal(parseNumberLiteral(signed, span), span[0]),
      named,
    ]);
  }

  private signed(): Syntax {
    const { tokens } = this;
    const [start] = tokens.current.span;
    if (tokens.accept('+')) return this.nested(() => this.signed());
    if (!tokens.accept('-')) return this.power();
    const written = tokens.current;
    const value = this.nested(() => this.signed());
    if (written.kind !== 'number' || value.kind !== 'literal')
      return this.call('-', [value], start);
    return this.literal(parseNumberLiteral(`-${written.value}`, value.span), start);
  }

  private power(): Syntax {
    const { tokens } = this;
    let value = this.primary();
    while (tokens.accept('::')) value = this.cast(value);
    if (!tokens.accept('^') && !tokens.accept('**')) return value;
    return this.call('power', [value, this.nested(() => this.signed())]);
  }

  private cast(value: Syntax): Syntax {
    const { tokens } = this;
    if (tokens.current.kind !== 'word') tokens.unexpected('a type');
    const type = parseTypeName(tokens.take());
    tokens.accept('PRECISION');
    const span: Span = [value.span[0], tokens.end];
    checkDepth(value.depth + 1, span);
    return { kind: 'cast', type, value, span, depth: value.depth + 1 };
  }

  private primary(): Syntax {
    const { tokens } = this;
    const { keyword, current } = tokens;
    const { kind, value, span } = current;
    const [start] = span;
    if (tokens.accept('(')) {
      const inner = this.expression();
      tokens.expect(')');
      return inner;
    }
    if (kind === 'symbol' || kind === 'end' || RESERVED.has(keyword)) tokens.unexpected('a value');
    if (keyword === 'SELECT' || keyword === 'WITH') {
      refuse('An expression works on one row and cannot hold a query. Use the SQL node.', span);
    }
    tokens.take();
    if (kind === 'number') return this.literal(parseNumberLiteral(value, span), start);
    if (kind === 'text') return this.text(value, start);
    if (keyword === 'NULL')
      return this.literal({ kind: 'literal', type: 'null', value: null }, start);
    if (keyword === 'TRUE' || keyword === 'FALSE') {
      return this.literal({ kind: 'literal', type: 'boolean', value: keyword }, start);
    }
    if (keyword === 'CASE') return this.cases(start);
    if ((keyword === 'DATE' || keyword === 'TIMESTAMP') && tokens.current.kind === 'text') {
      const written = tokens.take();
      return this.literal(
        parseTextLiteral(written.value, parseTypeName(current), written.span),
        start,
      );
    }
    if (kind === 'word' && tokens.accept('(')) {
      const call = this.invocation(value.toLowerCase(), start);
      tokens.expect(')');
      return { ...call, span: [start, tokens.end] };
    }
    return { kind: 'column', name: value, quoted: kind === 'name', span, depth: 0 };
  }

  private invocation(name: string, start: number): Syntax {
    const { tokens } = this;
    if (name === 'cast' || name === 'try_cast') {
      const value = this.expression();
      tokens.expect('AS');
      return this.cast(value);
    }
    if (name === 'extract') {
      const part = this.text(tokens.take().value, start);
      tokens.expect('FROM');
      return this.call('date_part', [part, this.expression()], start);
    }
    // count(*) parses, so that the message can point to Aggregate.
    const isBare = tokens.keyword === ')' || (name === 'count' && tokens.accept('*'));
    return this.call(name, isBare ? [] : this.series(',', () => this.expression()), start);
  }

  private cases(start: number): Syntax {
    const { tokens } = this;
    const subject = tokens.keyword === 'WHEN' ? undefined : this.expression();
    const args: Syntax[] = [];
    do {
      tokens.expect('WHEN');
      const when = this.expression();
      args.push(subject ? this.call('=', [subject, when], when.span[0]) : when);
      tokens.expect('THEN');
      args.push(this.expression());
    } while (tokens.keyword === 'WHEN');
    if (tokens.accept('ELSE')) args.push(this.expression());
    tokens.expect('END');
    return this.call('CASE', args, start);
  }
}

export function parseExpression(text: string): Syntax {
  if (text.length > LIMITS.expressionLength) {
    const limit = pluralize(LIMITS.expressionLength, 'character');
    refuse(`The expression is longer than ${limit}. Join a table of the values instead.`, [0, 1]);
  }
  const tokens = new Tokens(text);
  const first = tokens.current;
  if (first.kind === 'end') refuse('Write an expression.', [0, text.length]);
  const syntax = new Parser(tokens).expression();
  if (tokens.current.kind === 'end') return syntax;
  const hint = tokens.current.kind === 'word' ? ' A name with spaces goes in double quotes.' : '';
  return tokens.unexpected('an operator', hint);
}
