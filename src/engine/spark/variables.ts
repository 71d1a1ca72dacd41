import { code, type Code } from '../codegen/python';
import { getLibrary } from './library';
import { BUILT_INS, KEYWORDS, SESSION_NAMES } from './python-names';

const RESERVED = new Set([...KEYWORDS, ...BUILT_INS, ...SESSION_NAMES]);

/** Gives each node variables named after it, without hiding any other name. */
export class Variables {
  private readonly given = new Map<string, Code>();
  private readonly taken = new Set<string>();

  get(node: string, purpose = ''): Code {
    const key = JSON.stringify([node, purpose]);
    const variable = this.given.get(key) ?? code(this.createUniqueName(`${node} ${purpose}`));
    this.given.set(key, variable);
    return variable;
  }

  private createUniqueName(words: string): string {
    const letters = words.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
    const joined = (letters.match(/[a-z0-9]+/g) ?? ['node']).join('_');
    let stem = /^\d/.test(joined) ? `node_${joined}` : joined;
    if (RESERVED.has(stem) || getLibrary().has(stem)) stem = `${stem}_node`;
    let name = stem;
    for (let copy = 2; this.taken.has(name); copy++) name = `${stem}_${copy}`;
    this.taken.add(name);
    return name;
  }
}
