import { existsSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { copyPipeline, folderWith, PRICES, windowOpener } from '../../../test/support/workspace';
import { receive } from '../handlers/receive';

const openWindow = windowOpener();
const codesOn = (result, id) => result.nodes[id].problems.map(({ code }) => code);

async function foreign(pipeline, files = {}) {
  const folder = folderWith({
    'private.csv': 'secret\n42\n',
    'work/prices.csv': PRICES,
    'work/theirs.kindling': pipeline,
    ...files,
  });
  return { ...folder, ...(await openWindow(folder.at(), folder.at('work/theirs.kindling'))) };
}

describe('a pipeline from elsewhere', () => {
  test('runs and writes nothing until the user presses Run', async () => {
    const pipeline = copyPipeline('prices.csv', 'copy.csv');
    const { at, document, request, run, user } = await foreign(pipeline);
    expect(document.runsUnasked).toBe(false);
    await expect(run(pipeline, false)).rejects.toThrow('pressed Run');

    await request('allow', { pipeline });
    expect(user.asked).toEqual([]);
    expect((await run(pipeline, false)).nodes.load.tables.table.rows).toBe(2);
    expect(existsSync(at('work/copy.csv'))).toBe(false);
    await run(pipeline);
    expect(existsSync(at('work/copy.csv'))).toBe(true);
  });

  test('has a refused path as a problem on its node, while the rest is checked', async () => {
    const pipeline = copyPipeline('../private.csv');
    pipeline.nodes.push({ id: 'own', type: 'load', params: { path: 'prices.csv' } });
    const { request, run, events } = await foreign(pipeline);
    const check = await request('check', { pipeline });
    expect(codesOn(check, 'load')).toEqual(['path-not-allowed']);
    expect(check.nodes.own.status).toBe('ready');
    const report = await run(pipeline);
    expect(codesOn(report, 'load')).toEqual(['path-not-allowed']);
    expect(JSON.stringify([check, report, events('run')])).not.toContain('secret');
    await expect(request('listPack', { pipeline })).rejects.toThrow('../private.csv');
  });

  test('reads outside its folder once allowed, and is not asked again until it changes', async () => {
    const pipeline = copyPipeline('../private.csv');
    const { at, write, request, run, user } = await foreign(pipeline);
    expect(await request('allow', { pipeline })).toBe('refused');
    expect(user.asked[0]).toContain(`Read: ${at('private.csv')}`);
    user.presses.push('Allow');
    expect(await request('allow', { pipeline })).toBe('allowed');
    expect((await run(pipeline)).status).toBe('done');
    expect(codesOn(await run(copyPipeline('prices.csv', '../private.csv')), 'save')).toEqual([
      'path-not-allowed',
    ]);

    const again = await openWindow(at(), at('work/theirs.kindling'));
    expect((await again.run(pipeline, false)).status).toBe('done');
    write('work/theirs.kindling', copyPipeline('../private.csv', 'taken.csv'));
    const changed = await openWindow(at(), at('work/theirs.kindling'));
    expect(changed.document.runsUnasked).toBe(false);
    expect(codesOn(await changed.run(pipeline), 'load')).toEqual(['path-not-allowed']);
  });

  test.skipIf(process.platform === 'win32')('cannot leave by a link', async () => {
    const { at, run } = await foreign(copyPipeline('prices.csv'), {
      'work/parts/a.csv': 'secret\n1\n',
    });
    symlinkSync(at('private.csv'), at('work/link.csv'));
    symlinkSync(at('private.csv'), at('work/parts/b.csv'));
    symlinkSync(at(), at('work/up'));
    symlinkSync(at('planted.csv'), at('work/dangling.csv'));
    for (const path of [
      'link.csv',
      'parts',
      'l*.csv',
      '**/b.csv',
      'u?/*.csv',
      'up/*.csv',
      'up/private.csv',
      '../work-too/a.csv',
    ])
      expect(codesOn(await run(copyPipeline(path)), 'load'), path).toEqual(['path-not-allowed']);
    for (const path of ['dangling.csv', 'up/new/planted.csv'])
      expect(codesOn(await run(copyPipeline('prices.csv', path)), 'save')).toEqual([
        'path-not-allowed',
      ]);
    expect(existsSync(at('planted.csv'))).toBe(false);
  });
});

describe('the page', () => {
  test('reaches no file that the user has not chosen', async () => {
    const { at } = folderWith({ 'a.csv': PRICES, 'a.kindling': copyPipeline('a.csv') });
    const { request, run, user } = await openWindow(at());
    const attempts = [
      ...['recent', 'example', 'dropped'].map((kind) => [
        'open',
        { source: { kind, path: at('a.kindling') } },
      ]),
      ['starterColumns', { path: at('a.csv') }],
      ['assessGoal', { path: at('a.csv'), label: 'price' }],
      ['openStarter', { path: at('a.csv'), label: 'price' }],
      ['listFolder', { path: at() }],
    ];
    for (const [name, args] of attempts)
      await expect(request(name, args), name).rejects.toThrow(
        /not an example or a recent file|have chosen|its own/,
      );
    expect(codesOn(await run(copyPipeline('a.csv')), 'load')).toEqual(['path-not-allowed']);

    user.picks.push(at('a.csv'));
    const path = await request('choosePath', { access: 'read', extensions: ['csv'] });
    expect((await run(copyPipeline(path))).status).toBe('done');
  });

  test('gets an error for a malformed request, and the next one is answered', async () => {
    const { request, workspace } = await openWindow(folderWith().at());
    await receive(workspace, '{not json');
    await expect(request('constructor')).rejects.toThrow('not a request');
    await expect(request('run', { pipeline: copyPipeline('a.csv') })).rejects.toThrow(
      'not a request',
    );
    await expect(request('check', { pipeline: { kindling: 1 } })).rejects.toThrow('damaged');
    expect((await request('catalogue')).nodes.map(({ type }) => type)).toContain('load');
  });

  test('cannot allow its way out of a served folder', async () => {
    const pipeline = copyPipeline('../private.csv');
    const { at } = folderWith({ 'private.csv': PRICES, 'work/a.kindling': pipeline });
    const { request, run, user } = await openWindow(at(), at('work/a.kindling'), at('work'));
    user.presses.push('Allow');
    await request('allow', { pipeline });
    const [problem] = (await run(pipeline)).nodes.load.problems;
    expect(problem.message).toContain('outside the folder that Kindling is serving');
  });
});
