import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { didYouMean, pluralize } from '../../shared/wording';

/** The columns whose product a term is. */
export type Term = string[];

export interface Formula {
  label?: string;
  terms: Term[];
  hasIntercept: boolean;
}

interface Token {
  /** A name in backticks or quotes is never an operator. */
  kind: 'word' | 'quoted' | 'sign' | 'end';
  text: string;
  span: [number, number];
}

const TOKEN = /\s*(?:([\p{L}\p{N}\p{M}_.]+)|`((?:[^`]|``)*)`|"((?:[^"]|"")*)"|(\S))/uy;
const BARE_NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_.]*$/u;

export function formulaName(name: string): string {
  return BARE_NAME.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const pattern = new RegExp(TOKEN);
  for (let match; (match = pattern.exec(text));) {
    const [whole, word, ticked, quoted, sign] = match;
    const span: [number, number] = [
      pattern.lastIndex - whole.trimStart().length,
      pattern.lastIndex,
    ];
    if (word ?? sign) tokens.push({ kind: word ? 'word' : 'sign', text: word ?? sign, span });
    else
      tokens.push({
        kind: 'quoted',
        text: ticked?.replaceAll('``', '`') ?? quoted.replaceAll('""', '"'),
        span,
      });
  }
  return [...tokens, { kind: 'end', text: '', span: [text.length, text.length] }];
}

const toKey = (term: Term): string => JSON.stringify(term.toSorted());

function removeDuplicates(terms: Term[]): Term[] {
  const seen = new Set<string>();
  return terms.filter((term) => !seen.has(toKey(term)) && seen.add(toKey(term)));
}

function checkTermCount(count: number): void {
  if (count <= LIMITS.formulaTerms) return;
  fail(
    'too-many-slots',
    `The formula expands to more than ${pluralize(LIMITS.formulaTerms, 'term')}. Use fewer interactions.`,
    { param: 'formula' },
  );
}

function interact(left: Term[], right: Term[]): Term[] {
  checkTermCount(left.length * right.length);
  return removeDuplicates(left.flatMap((a) => right.map((b) => [...new Set([...a, ...b])])));
}

function cross(left: Term[], right: Term[]): Term[] {
  return removeDuplicates([...left, ...right, ...interact(left, right)]);
}

/** Tightest first: parentheses, `^`, `:`, `*`, then `+` and `-`. */
class Parser {
  private position = 0;
  private depth = 0;
  private label?: string;
  private hasIntercept = true;

  constructor(
    private readonly tokens: Token[],
    private readonly columns: string[],
    private readonly usable: string[],
  ) {}

  formula(): Formula {
    if (!this.take('~')) {
      this.label = this.name();
      if (!this.take('~')) this.refuse('"~" after the column to predict');
    }
    const terms = this.sum();
    if (this.next.kind !== 'end') this.refuse('one of + - : * ^');
    return { label: this.label, terms, hasIntercept: this.hasIntercept };
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(text: string): boolean {
    if (this.next.kind === 'quoted' || this.next.text !== text) return false;
    this.position++;
    return true;
  }

  private refuse(expected: string): never {
    const { kind, text, span } = this.next;
    const found = kind === 'end' ? 'it ends' : `has "${text}"`;
    const hint =
      kind === 'word'
        ? ' Put a name with spaces in `backticks`.'
        : text === '('
          ? ' Use a Derive node for functions.'
          : '';
    return fail('bad-expression', `The formula needs ${expected}, but ${found}.${hint}`, {
      param: 'formula',
      span,
    });
  }

  private name(): string {
    const { kind, text, span } = this.next;
    if (kind !== 'word' && kind !== 'quoted') this.refuse('a column');
    this.position++;
    if (this.columns.includes(text)) return text;
    if (this.next.text === '(') this.refuse('one of + - : * ^');
    const spaced = this.columns.find((column) => column.startsWith(`${text} `));
    const hint = spaced
      ? ` Did you mean ${formulaName(spaced)}, with the backticks?`
      : didYouMean(text, this.columns);
    return fail('unknown-column', `There is no column "${text}".${hint}`, {
      param: 'formula',
      span,
    });
  }

  private sum(): Term[] {
    const terms = new Map<string, Term>();
    let isAdded = !this.take('-');
    for (;;) {
      if (this.take('0')) this.hasIntercept = !isAdded;
      else if (this.take('1')) this.hasIntercept = isAdded;
      else {
        for (const term of this.product()) {
          if (!isAdded) terms.delete(toKey(term));
          else if (!terms.has(toKey(term))) terms.set(toKey(term), term);
        }
      }
      checkTermCount(terms.size);
      isAdded = this.take('+');
      if (!isAdded && !this.take('-')) return [...terms.values()];
    }
  }

  private product(): Term[] {
    let terms = this.interaction();
    while (this.take('*')) terms = cross(terms, this.interaction());
    return terms;
  }

  private interaction(): Term[] {
    let terms = this.power();
    while (this.take(':')) terms = interact(terms, this.power());
    return terms;
  }

  private power(): Term[] {
    const base = this.atom();
    if (!this.take('^')) return base;
    if (!/^[1-9]\d*$/.test(this.next.text)) this.refuse('a whole number after "^"');
    const degree = Math.min(Number(this.tokens[this.position++].text), base.length);
    let terms = base;
    for (let i = 1; i < degree; i++) terms = cross(terms, base);
    return terms;
  }

  private atom(): Term[] {
    if (this.take('.'))
      return this.usable.filter((name) => name !== this.label).map((name) => [name]);
    if (!this.take('(')) return [[this.name()]];
    if (++this.depth > LIMITS.expressionDepth)
      this.refuse(`at most ${LIMITS.expressionDepth} levels of parentheses`);
    const terms = this.sum();
    if (!this.take(')')) this.refuse('")"');
    this.depth--;
    return terms;
  }
}

/** `usable` are the columns that `.` stands for. */
export function parseFormula(text: string, columns: string[], usable: string[] = columns): Formula {
  return new Parser(tokenize(text), columns, usable).formula();
}
