import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/run';
import { migrateStored } from '../files/stored-format';
import { formatPipeline, parsePipeline } from './format';
import { readPipeline } from './read-file';

const TEXT = `{
  "kindling": 1,
  "name": "Größe",
  "nodes": [
    {
      "id": "a",
      "type": "from-the-future",
      "params": { "names": { "__proto__": "x" }, "values": [1, 2] },
      "at": [10, -3],
      "colour": "red"
    }
  ],
  "reviewed": true
}
`;

test('writes the same bytes whatever the order of edits, and keeps what it does not know', () => {
  const params = JSON.parse('{"values": [1, 2], "names": {"__proto__": "x"}}');
  const node = {
    colour: 'red',
    at: [10.4, -2.6],
    params,
    inputs: {},
    bypass: false,
    type: 'from-the-future',
    id: 'a',
  };
  expect(
    formatPipeline({ reviewed: true, notes: [], nodes: [node], name: 'Größe', kindling: 1 }),
  ).toBe(TEXT);
  expect(formatPipeline(parsePipeline(TEXT))).toBe(TEXT);
});

test.each([
  ['{\n"kindling": 1,\n"nodes": [] x}', /not valid JSON.*line 3/],
  ['[]', /not a Kindling pipeline/],
  ['{"kindling": 7, "nodes": []}', /format version 7/],
  ['{"kindling": 1, "nodes": [{"id": "a.b", "type": "load"}]}', /nodes\[0\]\.id.*dot/],
  [
    '{"kindling": 1, "nodes": [{"id": "a", "type": "load"}, {"id": "a", "type": "load"}]}',
    /Two nodes.*"a"/,
  ],
  [`{"kindling": 1, "nodes": [], "x": ${'['.repeat(5000)}${']'.repeat(5000)}}`, /nested/],
  [JSON.stringify({ kindling: 1, nodes: Array(1001).fill({}) }), /1,001 nodes/],
])('names what is wrong with a file (%#)', (text, message) => {
  expect(() => parsePipeline(text)).toThrow(message);
});

test('runs the migrations from a file’s version on', () => {
  const step = (mark) => (stored) => ({ ...stored, trail: `${stored.trail}${mark}` });
  const format = {
    noun: 'thing',
    field: 'v',
    deepestNesting: 5,
    migrations: [step('a'), step('b')],
  };
  expect(migrateStored('{"v": 1, "trail": ""}', format)).toEqual({ v: 3, trail: 'ab' });
  expect(migrateStored('{"v": 2, "trail": ""}', format)).toEqual({ v: 3, trail: 'b' });
});

test('reads a file as Notepad and PowerShell save it, and refuses a legacy code page', async () => {
  const path = join(scratchFolder(), 'a.kindling');
  for (const encoding of ['utf8', 'utf16le']) {
    writeFileSync(path, `\uFEFF${TEXT.replaceAll('\n', '\r\n')}`, encoding);
    expect((await readPipeline(path)).name).toBe('Größe');
  }
  writeFileSync(path, TEXT, 'latin1');
  await expect(readPipeline(path)).rejects.toThrow(/UTF-8/);
});
