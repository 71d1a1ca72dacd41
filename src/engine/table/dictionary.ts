import { allocateShared } from './buffers';
import type { Dictionary } from './types';

const decoded = new WeakMap<Dictionary, string[]>();

function toBuffer({ bytes }: Dictionary): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The strings must be distinct. */
export function buildDictionary(strings: readonly string[]): Dictionary {
  const offsets = allocateShared(Int32Array, strings.length + 1);
  strings.forEach((text, code) => {
    offsets[code + 1] = offsets[code] + Buffer.byteLength(text);
  });
  const dictionary = { offsets, bytes: allocateShared(Uint8Array, offsets[strings.length]) };
  const buffer = toBuffer(dictionary);
  strings.forEach((text, code) => buffer.write(text, offsets[code]));
  return dictionary;
}

export function dictionarySize(dictionary: Dictionary): number {
  return dictionary.offsets.length - 1;
}

export function stringAt(dictionary: Dictionary, code: number): string {
  const { offsets } = dictionary;
  return toBuffer(dictionary).toString('utf8', offsets[code], offsets[code + 1]);
}

export function getStrings(dictionary: Dictionary): readonly string[] {
  let strings = decoded.get(dictionary);
  if (!strings) {
    const length = dictionarySize(dictionary);
    const [buffer, { offsets }] = [toBuffer(dictionary), dictionary];
    strings = Array.from({ length }, (_, code) =>
      buffer.toString('utf8', offsets[code], offsets[code + 1]),
    );
    decoded.set(dictionary, strings);
  }
  return strings;
}

/** Orders by UTF-8 bytes, as Spark and DuckDB do; JavaScript's own order differs above U+FFFF. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) === b.charCodeAt(i)) continue;
    return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}
