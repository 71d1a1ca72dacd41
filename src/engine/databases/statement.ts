import { fail } from '../../shared/problems';

/** MySQL runs what is inside a comment that starts with an exclamation mark, so that is no comment. */
const BEFORE_FIRST_WORD = /^(?:[\s(]|(?:--|#)[^\r\n]*|\/\*(?!M?!)[^]*?\*\/)*/;
const FINAL_SEMICOLON = /;\s*(--[^\n'"`$]*\s*)?$/;

export function refuseWrite(): never {
  return fail(
    'write-refused',
    'Kindling only reads. Give one SELECT statement that changes and locks nothing.',
    { param: 'query' },
  );
}

/** The query without its final semicolon. The server then checks that it is one that only reads. */
export function checkSelect(query: string): string {
  if (!/^(select|with|values|table)\b/i.test(query.replace(BEFORE_FIRST_WORD, ''))) refuseWrite();
  return query.replace(FINAL_SEMICOLON, '');
}
