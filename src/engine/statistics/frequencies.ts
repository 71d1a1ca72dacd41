import { getCodes } from '../table/columns';
import { dictionarySize, stringAt } from '../table/dictionary';
import type { IndexData, TextData } from '../table/types';

export interface Frequency {
  value: string;
  count: number;
}

export interface Frequencies {
  /** Most frequent first. */
  top: (Frequency & { code: number })[];
  distinct: number;
  missing: number;
}

/** Decodes only the strings that it returns, so a column of identifiers costs one pass. */
export function countFrequencies(data: TextData | IndexData, limit: number): Frequencies {
  const codes = getCodes(data);
  const size = data.type === 'index' ? data.levels.length : dictionarySize(data.dictionary);
  const counts = new Uint32Array(size + 1);
  for (let row = 0; row < codes.length; row++) counts[codes[row] + 1]++;
  const top: { code: number; count: number }[] = [];
  let distinct = 0;
  for (let code = 0; code < size; code++) {
    const count = counts[code + 1];
    if (count === 0) continue;
    distinct++;
    if (top.length === limit && count <= top[limit - 1].count) continue;
    top.splice(top.findLastIndex((other) => other.count >= count) + 1, 0, { code, count });
    if (top.length > limit) top.pop();
  }
  const decode = (code: number): string =>
    data.type === 'index' ? data.levels[code] : stringAt(data.dictionary, code);
  return {
    top: top.map((level) => ({ ...level, value: decode(level.code) })),
    distinct,
    missing: counts[0],
  };
}
