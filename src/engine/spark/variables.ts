import { code, type Code } from '../codegen/python';
import { isLibraryName } from './library';

/** Python's keywords, the built-ins that helpers or a notebook's user may want, and the session. */
const RESERVED = new Set(
  `and as assert async await break class continue def del elif else except finally for from global
  if import in is lambda nonlocal not or pass raise return try while with yield match case
  abs all any bin bool bytes callable dict dir divmod enumerate eval exec filter float format getattr
  hasattr hash id input int isinstance iter len list map max min next object open pow print property
  range repr reversed round set setattr slice sorted str sum super tuple type vars zip
  spark send_event`.split(/\s+/),
);

/** Gives each node variables named after it, none of which hides anything else. */
export class Variables {
  private readonly given = new Map<string, Code>();
  private readonly taken = new Set<string>();

  of(node: string, purpose = ''): Code {
    const key = JSON.stringify([node, purpose]);
    const variable = this.given.get(key) ?? code(this.freeName(`${node} ${purpose}`));
    this.given.set(key, variable);
    return variable;
  }

  private freeName(words: string): string {
    const letters = words.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
    const joined = (letters.match(/[a-z0-9]+/g) ?? ['node']).join('_');
    let stem = /^\d/.test(joined) ? `node_${joined}` : joined;
    if (RESERVED.has(stem) || isLibraryName(stem)) stem = `${stem}_node`;
    let name = stem;
    for (let copy = 2; this.taken.has(name); copy++) name = `${stem}_${copy}`;
    this.taken.add(name);
    return name;
  }
}
