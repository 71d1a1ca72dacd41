import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { copyPipeline, folderWith, PRICES } from '../../../test/support/workspace';
import { planPack } from './pack';
import { unpack } from './unpack';

const kindling = (...args) =>
  spawnSync(process.execPath, ['bin/kindling.js', ...args], { encoding: 'utf8' });
const createFile = (pipeline) => strToU8(JSON.stringify(pipeline));
const PIPELINE = { 'a.kindling': createFile(copyPipeline('a.csv')) };
const CHECKSUM_OFFSET = 16;
const SIZE_OFFSET = 24;

/** Overwrites a field in the directory record of the last entry. */
function withField(zip, offset, value) {
  const bytes = Buffer.from(zip);
  bytes.writeUInt32LE(value, bytes.lastIndexOf('PK\x01\x02', undefined, 'latin1') + offset);
  return bytes;
}

describe('pack', () => {
  test('gives an archive that runs without the original, and saves beside itself', () => {
    const { at, read } = folderWith({
      'far/prices.csv': PRICES,
      'work/a.kindling': copyPipeline('../far/prices.csv', '../far/copy.csv'),
    });
    const packed = kindling('pack', at('work/a.kindling'), '-o', at('sent/a.zip'));
    expect(packed.stdout).toContain(`data/prices.csv (24 bytes, from ${at('far/prices.csv')})`);
    expect(Object.keys(unzipSync(readFileSync(at('sent/a.zip'))))).toEqual([
      'a.kindling',
      'data/prices.csv',
    ]);
    for (const name of ['far', 'work']) rmSync(at(name), { recursive: true });
    expect(kindling('run', at('sent/a.zip')).status).toBe(0);
    expect(read('sent/copy.csv')).toContain('cake,5');
  });

  test('gives a pattern a folder in which it matches the same files', () => {
    const pipeline = copyPipeline('*.csv', 'out/all.json');
    pipeline.nodes.push({ id: 'other', type: 'load', params: { path: '../far/b.csv' } });
    const { at, read } = folderWith({
      'far/b.csv': 'n\n9\n',
      'work/a.csv': 'n\n1\n',
      'work/private.json': '{}',
      'work/a.kindling': pipeline,
    });
    kindling('pack', at('work/a.kindling'), '-o', at('sent/a.zip'));
    const names = Object.keys(unzipSync(readFileSync(at('sent/a.zip'))));
    expect(names).toEqual(['a.kindling', 'data-2/a.csv', 'data/b.csv']);
    kindling('run', at('sent/a.zip'));
    expect(JSON.parse(read('sent/out/all.json'))).toEqual([{ n: 1, file: 'a.csv' }]);
  });

  test('takes the log and the current files of a Delta table, not the deleted ones', async () => {
    const { entries } = await planPack(
      copyPipeline('delta'),
      resolve('test/fixtures/formats'),
      'a',
    );
    const count = (pattern) => entries.filter(({ name }) => pattern.test(name)).length;
    expect([count(/^delta\/city=/), count(/^delta\/_delta_log/)]).toEqual([4, 4]);
  });

  test('keeps files of one name apart, and takes the parts of a folder', async () => {
    const { at } = folderWith({
      'x/a.csv': '1',
      'y/A.csv': '22',
      'work/parts/year=1/p.csv': '333',
      'work/parts/.hidden': '',
      'work/parts/private/q.csv': '',
    });
    const nodes = ['../x/a.csv', '../y/A.csv', '../x/a.csv', 'parts'].map((path, index) => ({
      id: `n${index}`,
      type: 'load',
      params: { path },
    }));
    const { entries, text } = await planPack({ kindling: 1, nodes }, at('work'), 'a');
    expect(entries.slice(1).map(({ name, bytes }) => [name, bytes])).toEqual([
      ['data/a.csv', 1],
      ['data/A-2.csv', 2],
      ['parts/year=1/p.csv', 3],
    ]);
    const paths = JSON.parse(text).nodes.map(({ params }) => params.path);
    expect(paths).toEqual(['data/a.csv', 'data/A-2.csv', 'data/a.csv', 'parts']);
  });

  test('names a missing file', async () => {
    await expect(planPack(copyPipeline('gone.csv'), folderWith().at(), 'a')).rejects.toThrow(
      /gone\.csv" is missing/,
    );
  });
});

describe('unpack', () => {
  const zeros = zipSync({ ...PIPELINE, 'a.csv': new Uint8Array(1e6) });
  const link = [strToU8('../private.csv'), { os: 3, attrs: 0o120777 << 16 }];
  const many = Array.from({ length: 10_001 }, (_, i) => [`${i}`, new Uint8Array()]);

  test.each([
    ['a climbing name', zipSync({ ...PIPELINE, '../../out.csv': strToU8('x') }), 'outside its'],
    ['a backslash', zipSync({ ...PIPELINE, '..\\..\\out.csv': strToU8('x') }), 'outside its'],
    ['an absolute name', zipSync({ ...PIPELINE, '/out.csv': strToU8('x') }), 'outside its'],
    ['a link', zipSync({ ...PIPELINE, 'a.csv': link }), 'is a link'],
    ['an understated size', withField(zeros, SIZE_OFFSET, 10), 'too many bytes'],
    ['too many bytes', withField(zeros, SIZE_OFFSET, 2 ** 32 - 2), 'may hold 4 GB'],
    ['too many files', zipSync(Object.fromEntries(many), { level: 0 }), '10,000 files'],
    ['a wrong checksum', withField(zeros, CHECKSUM_OFFSET, 1), '"a.csv" in it is damaged'],
    ['its end cut off', zeros.subarray(0, 200), 'incomplete'],
    ['no pipeline', zipSync({ 'a.csv': strToU8(PRICES) }), 'no .kindling file'],
    ['two pipelines', zipSync({ ...PIPELINE, 'b.kindling': strToU8('') }), 'several pipelines'],
  ])('refuses an archive with %s, and leaves nothing', async (_, zip, message) => {
    const { at } = folderWith({ 'a.zip': zip });
    await expect(unpack(at('a.zip'), at('unpacked'))).rejects.toThrow(message);
    expect(readdirSync(at(), { recursive: true }).sort()).toEqual(['a.zip', 'unpacked']);
  });

  test('opens and runs an archive of format 1', () => {
    const { stdout } = kindling('run', 'test/fixtures/format-1/archive.zip', '--json');
    expect(JSON.parse(stdout).nodes.load.tables.table.head).toEqual([
      ['tea', 3],
      ['cake', 5],
    ]);
  });

  test('opens a folder that was zipped by hand', async () => {
    const zip = zipSync({
      project: { ...PIPELINE, 'a.csv': strToU8(PRICES) },
      '__MACOSX/._a.kindling': strToU8(''),
    });
    const { at } = folderWith({ 'a.zip': zip });
    const { folder } = await unpack(at('a.zip'), at('unpacked'));
    expect(readFileSync(`${folder}/a.csv`, 'utf8')).toBe(PRICES);
  });

  test('run refuses an archive that would save outside its folder', () => {
    const { at, write } = folderWith();
    const pipeline = copyPipeline('a.csv', at('planted.csv'));
    write('inbox/a.zip', zipSync({ 'a.kindling': createFile(pipeline), 'a.csv': strToU8(PRICES) }));
    const { status, stdout } = kindling('run', at('inbox/a.zip'), '--json');
    expect([status, JSON.parse(stdout).problems[0].code]).toEqual([1, 'path-not-allowed']);
    expect(existsSync(at('planted.csv'))).toBe(false);
  });
});
