/** Python source, as opposed to a string that is to become a literal. */
export class Code {
  constructor(readonly text: string) {}
}

/** A call whose arguments stay separate, so that Tune can see which of them a grid changes. */
export class Call {
  constructor(
    readonly callee: string,
    readonly positional: Value[],
    readonly named: Record<string, Value | undefined>,
    /** Arguments that are not written, because they equal their default. */
    readonly implied: Record<string, Value> = {},
  ) {}
}

/** A Map is a dict. Users' text can only ever become a string literal. */
export type Value =
  null | boolean | number | string | Code | Call | readonly Value[] | ReadonlyMap<string, Value>;

const LINE_WIDTH = 100;
const INDENT = '    ';
const SHORT_ESCAPES = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

export function code(text: string): Code {
  return new Code(text);
}

export function call(callee: string, ...positional: Value[]): Call {
  return new Call(callee, positional, {});
}

/** A call with keyword arguments; undefined ones are left out. */
export function construct(callee: string, named: Call['named'], ...positional: Value[]): Call {
  return new Call(callee, positional, named);
}

/** Like `construct`, but arguments that equal the callee's own defaults are not written. */
export function configure(
  callee: string,
  named: Call['named'],
  defaults: Record<string, Value>,
): Call {
  const isImplied = ([name, value]: [string, unknown]): boolean => defaults[name] === value;
  const entries = Object.entries(named).filter(([, value]) => value !== undefined);
  const written = Object.fromEntries(entries.filter((entry) => !isImplied(entry)));
  return new Call(
    callee,
    [],
    written,
    Object.fromEntries(entries.filter(isImplied)) as Call['implied'],
  );
}

export function method(owner: Code, name: string, ...positional: Value[]): Call {
  return call(`${owner.text}.${name}`, ...positional);
}

function escapeCharacter(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16);
  const long =
    digits.length > 4 ? `\\U${digits.padStart(8, '0')}` : `\\u${digits.padStart(4, '0')}`;
  return SHORT_ESCAPES.get(character) ?? long;
}

function formatString(text: string): string {
  const quote = text.includes('"') && !text.includes("'") ? "'" : '"';
  const body = text
    .replaceAll('\\', '\\\\')
    .replaceAll(quote, `\\${quote}`)
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, escapeCharacter);
  return quote + body + quote;
}

function formatNumber(value: number): string {
  if (Number.isFinite(value)) return String(value);
  return `float("${Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf'}")`;
}

interface Bracketed {
  open: string;
  close: string;
  items: [prefix: string, value: Value][];
}

function splitValue(value: Value): string | Bracketed {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'string') return formatString(value);
  if (value instanceof Code) return value.text;
  if (value instanceof Call) {
    const items: Bracketed['items'] = value.positional.map((item) => ['', item]);
    for (const [name, item] of Object.entries(value.named)) {
      if (item !== undefined) items.push([`${name}=`, item]);
    }
    return { open: `${value.callee}(`, close: ')', items };
  }
  if (Array.isArray(value))
    return { open: '[', close: ']', items: value.map((item) => ['', item]) };
  const entries = [...(value as ReadonlyMap<string, Value>)];
  return {
    open: '{',
    close: '}',
    items: entries.map(([key, item]) => [`${formatString(key)}: `, item]),
  };
}

/** The value as Python, on one line. */
export function literal(value: Value): string {
  const parts = splitValue(value);
  if (typeof parts === 'string') return parts;
  const items = parts.items.map(([prefix, item]) => prefix + literal(item));
  return parts.open + items.join(', ') + parts.close;
}

function wrapItems(items: string[], indent: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + item.length + 2 <= LINE_WIDTH) lines[last] += ` ${item},`;
    else lines.push(`${indent}${item},`);
  }
  return lines;
}

/** `prefix` and the value, broken at brackets where a line would be too long. */
export function statement(prefix: string, value: Value, indent = ''): string {
  const flat = indent + prefix + literal(value);
  const parts = splitValue(value);
  if (flat.length < LINE_WIDTH || typeof parts === 'string') return flat;
  const inner = indent + INDENT;
  const isPlain = parts.items.every(
    ([name, item]) => !name && typeof splitValue(item) === 'string',
  );
  const lines = isPlain
    ? wrapItems(
        parts.items.map(([, item]) => literal(item)),
        inner,
      )
    : parts.items.map(([name, item]) => `${statement(name, item, inner)},`);
  return [indent + prefix + parts.open, ...lines, indent + parts.close].join('\n');
}

export function assign(name: string, value: Value): string {
  return statement(`${name} = `, value);
}

/** Users' text in a comment stays on its line. */
export function comment(text: string): string {
  return `# ${text.replace(/[\p{C}\p{Zl}\p{Zp}]+/gu, ' ')}`.trimEnd();
}

/** A column's name wherever Spark parses one, where a bare dot would mean a field of a struct. */
export function columnReference(name: string): string {
  return /[.`*]/.test(name) ? sqlName(name) : name;
}

export function sqlName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}
