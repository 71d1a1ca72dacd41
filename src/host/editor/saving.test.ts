import { chmodSync, existsSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { copyPipeline, folderWith, PRICES, windowOpener } from '../../../test/support/workspace';

const openWindow = windowOpener();
const pathsIn = (text) => JSON.parse(text).nodes.flatMap(({ params }) => params?.path ?? []);

async function mine(pipeline = copyPipeline('prices.csv')) {
  const folder = folderWith({ 'work/prices.csv': PRICES, 'work/a.kindling': pipeline });
  return { ...folder, ...(await openWindow(folder.at(), folder.at('work/a.kindling'))) };
}

const NOBODY = 65_534;

/** Nothing is read-only for root, so root steps down for the length of the action. */
async function runUnprivileged(action) {
  if (process.geteuid() !== 0) return action();
  process.seteuid(NOBODY);
  return action().finally(() => process.seteuid(0));
}

describe('saving', () => {
  test('in another folder keeps every path pointing at the same file', async () => {
    const pipeline = copyPipeline('prices.csv', 'out/copy.csv');
    const { at, read, user, save, run, edit } = await mine(pipeline);
    await edit(copyPipeline('older.csv'));
    user.picks.push(at('elsewhere/b'));
    const { document, moved } = await save(pipeline, true);
    expect(pathsIn(read('elsewhere/b.kindling'))).toEqual([
      '../work/prices.csv',
      '../work/out/copy.csv',
    ]);
    expect(moved).toContainEqual(expect.objectContaining({ to: '../work/older.csv' }));
    expect((await run(document.pipeline)).status).toBe('done');
    expect(existsSync(at('work/out/copy.csv'))).toBe(true);
  });

  test('an example copies its data along, and replaces nothing', async () => {
    const { at, read } = folderWith({ 'iris-data/iris.csv': 'mine' });
    const example = join(process.cwd(), 'resources/examples/iris-species.kindling');
    const { document, user, save } = await openWindow(at(), example);
    expect(document.runsUnasked).toBe(true);
    user.picks.push(at('iris.kindling'));
    await save(document.pipeline);
    expect(pathsIn(read('iris.kindling'))).toEqual(['iris-data-2/iris.csv']);
    expect(read('iris-data-2/iris.csv').trim().split('\n')).toHaveLength(151);
    expect(read('iris-data/iris.csv')).toBe('mine');
  });

  test('keeps unknown nodes, and gives the same bytes after reopening', async () => {
    const stranger = { id: 'x', type: 'from-the-future', params: { depth: [1] }, at: [9, 9] };
    const { at, read, save, document } = await mine({ kindling: 1, nodes: [stranger] });
    await save(document.pipeline);
    const first = read('work/a.kindling');
    expect(JSON.parse(first).nodes).toEqual([stranger]);
    const again = await openWindow(at(), at('work/a.kindling'));
    await again.save(again.document.pipeline);
    expect(read('work/a.kindling')).toBe(first);
  });

  test("asks before it overwrites someone else's change", async () => {
    const { read, write, user, save } = await mine();
    write('work/a.kindling', copyPipeline('theirs.csv'));
    expect(await save(copyPipeline('mine.csv'))).toBeNull();
    expect(pathsIn(read('work/a.kindling'))).toEqual(['theirs.csv']);
    user.presses.push('Overwrite');
    await save(copyPipeline('mine.csv'));
    expect(pathsIn(read('work/a.kindling'))).toEqual(['mine.csv']);
  });

  test('that fails keeps the window open and the work recoverable', async () => {
    const { at, user, edit, workspace, request } = await mine();
    await request('open', { source: { kind: 'new' } });
    await edit(copyPipeline('edited.csv'));
    user.presses.push('Save');
    user.picks.push(at('work/prices.csv/b.kindling'));
    await expect(workspace.confirmClose()).rejects.toThrow(
      'a file stands where its folder should be',
    );
    expect((await (await openWindow(at())).request('offers')).unsaved).toHaveLength(1);
  });

  test.skipIf(process.platform === 'win32').each([
    ['file', 0o444, 0o777, 'it is read-only'],
    ['folder', 0o666, 0o555, 'no permission'],
  ])('to a read-only %s says so, and the next save works', async (_, file, folder, message) => {
    const { at, read, save } = await mine();
    const setModes = (modes) =>
      ['', 'work', 'work/a.kindling'].forEach((name, i) => chmodSync(at(name), modes[i]));
    setModes([0o755, folder, file]);
    await expect(runUnprivileged(() => save(copyPipeline('other.csv')))).rejects.toThrow(message);
    expect(pathsIn(read('work/a.kindling'))).toEqual(['prices.csv']);
    setModes([0o755, 0o755, 0o644]);
    await save(copyPipeline('other.csv'));
    expect(pathsIn(read('work/a.kindling'))).toEqual(['other.csv']);
  });
});

describe('unsaved work', () => {
  test('is offered to the next start, until it is saved', async () => {
    const { at, read, edit, request } = await mine();
    await edit(copyPipeline('edited.csv'));
    expect((await request('offers')).unsaved).toEqual([]);

    const next = await openWindow(at());
    const [{ id, name }] = (await next.request('offers')).unsaved;
    expect(name).toBe('a.kindling');
    const recovered = await next.request('open', { source: { kind: 'unsaved', id } });
    expect(recovered).toMatchObject({ isModified: true, pipeline: copyPipeline('edited.csv') });
    await next.save(recovered.pipeline);
    expect(pathsIn(read('work/a.kindling'))).toEqual(['edited.csv']);
    expect(readdirSync(at('user-data/unsaved'))).toEqual([]);
  });

  test('is not replaced without a question, nor by a late edit to another document', async () => {
    const { user, edit, request, document, workspace } = await mine();
    await edit(copyPipeline('edited.csv'));
    expect(await request('open', { source: { kind: 'new' } })).toBeNull();
    user.presses.push("Don't Save");
    await request('open', { source: { kind: 'new' } });
    await request('edited', {
      id: document.id,
      pipeline: copyPipeline('late.csv'),
      isModified: true,
    });
    expect(workspace.document.pipeline.nodes).toEqual([]);
  });
});

describe('opening', () => {
  test.each([
    ['{"kindling": 1, "nodes": [', 'not valid JSON'],
    ['{"kindling": 99, "nodes": []}', 'format version 99'],
  ])('refuses %s and leaves it untouched', async (text, message) => {
    const { read, notice, document } = await mine(text);
    expect(notice).toContain(message);
    expect(document).toBeNull();
    expect(read('work/a.kindling')).toBe(text);
  });

  test("starts a damaged recent list anew, and leaves a newer Kindling's alone", async () => {
    const { at, read, write } = folderWith({ 'a.kindling': copyPipeline('a.csv') });
    write('user-data/recent.json', '{"kindlingRecent": 1, "fi');
    const { request } = await openWindow(at(), at('a.kindling'));
    expect((await request('offers')).recent).toMatchObject([{ name: 'a.kindling' }]);
    write('user-data/recent.json', '{"kindlingRecent": 2}');
    await openWindow(at(), at('a.kindling'));
    expect(read('user-data/recent.json')).toBe('{"kindlingRecent": 2}');
  });
});

test('changes on disk are told once, and saving or touching the file is none', async () => {
  const { at, write, save, workspace, events, request } = await mine();
  await save(copyPipeline('prices.csv', 'copy.csv'));
  utimesSync(at('work/a.kindling'), 1, 1);
  await request('check', { pipeline: copyPipeline('prices.csv') });
  write('work/prices.csv', `${PRICES}jam,2\n`);
  await workspace.checkDisk();
  await workspace.checkDisk();
  rmSync(at('work/prices.csv'));
  write('work/a.kindling', copyPipeline('theirs.csv'));
  await workspace.checkDisk();
  await workspace.checkDisk();
  expect(events('disk')).toEqual([
    { changed: ['prices.csv'], missing: [] },
    {
      pipeline: 'changed',
      changed: [],
      missing: [{ node: 'load', param: 'path', stored: 'prices.csv' }],
    },
  ]);
});
