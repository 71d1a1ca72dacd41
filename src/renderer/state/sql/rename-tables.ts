import { KEYWORDS, sqlName, unquote } from './names';

/** A comment, text, a quoted name, a word, or any other single sign. */
const TOKEN = /--.*|\/\*[^]*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|[\p{L}\p{N}_]+|\S/gu;
const AFTER_FROM = new Set(
  'select where group having qualify window order limit union except intersect'.split(' '),
);
/** Words that can follow a table without being its alias, beside the keywords. */
const NO_ALIASES = new Set([...AFTER_FROM, 'natural', 'positional', 'asof']);

const isName = (token = ''): boolean => /^["\p{L}_]/u.test(token);
const normalizeName = (token: string): string => unquote(token).toLowerCase();

/** Where, among the tokens in lower case, a FROM clause names a table. */
function tablePositions(words: string[]): number[] {
  const positions: number[] = [];
  // One for each open bracket. Without a SELECT, FROM belongs to a call such as extract().
  const scopes = [{ isQuery: true, isInFrom: false }];
  words.forEach((word, i) => {
    const scope = scopes[scopes.length - 1];
    const before = words[i - 1];
    const startsTable = scope.isInFrom && ['from', 'join', ',', '('].includes(before);
    if (word === '(') scopes.push({ isQuery: words[i + 1] === 'from', isInFrom: startsTable });
    else if (word === ')' && scopes.length > 1) scopes.pop();
    else if (word === 'from') scope.isInFrom ||= scope.isQuery && before !== 'distinct';
    else if (AFTER_FROM.has(word)) Object.assign(scope, { isQuery: true, isInFrom: false });
    else if (startsTable && isName(word) && words[i + 1] !== '(') positions.push(i);
  });
  return positions;
}

function isAlias(word = ''): boolean {
  return word === 'as' || (isName(word) && !KEYWORDS.has(word) && !NO_ALIASES.has(word));
}

/** Gives a query's tables their new names, and leaves columns, aliases and text of the same spelling. */
export function renameTables(query: string, names: [from: string, to: string][]): string {
  const tokens = [...query.matchAll(TOKEN)].filter(([text]) => !/^(--|\/\*)/.test(text));
  const words = tokens.map(([text]) => text.toLowerCase());
  const renamed = new Map(names.map(([from, to]) => [from.toLowerCase(), to]));
  // A name that WITH defines hides the table.
  words.forEach((word, i) => {
    if (words[i + 1] === 'as' && words[i + 2] === '(') renamed.delete(normalizeName(word));
  });
  const tables = tablePositions(words);
  const unaliased = new Set(
    tables.filter((i) => !isAlias(words[i + 1])).map((i) => normalizeName(words[i])),
  );
  return tokens.reduceRight((text, { 0: token, index }, i) => {
    const name = normalizeName(token);
    const isQualifier = words[i + 1] === '.' && words[i - 1] !== '.' && unaliased.has(name);
    const to = tables.includes(i) || isQualifier ? renamed.get(name) : undefined;
    return to === undefined
      ? text
      : text.slice(0, index) + sqlName(to) + text.slice(index + token.length);
  }, query);
}
