import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const value = (path) => `import { a as b } from '${path}'; export const a = b;`;
const type = (path) => `import type { A as B } from '${path}'; export type A = B;`;

test('the layer check reports each kind of wrong import, and no right one', () => {
  const files = {
    'shared/a': value('node:fs'),
    'stray/a': '',
    'engine/table/a': type('../kit/a'),
    'engine/kit/a': '',
    'engine/kit/page': value('react'),
    'engine/nodes/registry': '',
    'engine/nodes/a': value('./registry'),
    'engine/service/a': value('../nodes/registry'),
    'host/a': value('./b'),
    'host/b': value('./a'),
    'host/deep/a': type('./inner/a'),
    'host/deep/b': '',
    'host/deep/inner/a': type('../b'),
    'charts/a': type('../engine/kit/a'),
    'charts/b': value('../engine/kit/a'),
    'api/a': `export const a = () => import('../cli/a');`,
    'cli/a': '',
    'renderer/app/a': value('../canvas/a'),
    'renderer/canvas/a': value('../forms/a'),
    'renderer/forms/a': value('../../charts/a'),
    'renderer/ui/a': value('../../host/a'),
  };
  const cwd = mkdtempSync(join(tmpdir(), 'kindling-layers-'));
  for (const [name, text] of Object.entries(files)) {
    const path = join(cwd, 'src', `${name}.ts`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const script = join(import.meta.dirname, '../scripts/check-layers.js');
  const { status, stderr } = spawnSync(process.execPath, [script], { cwd, encoding: 'utf8' });
  rmSync(cwd, { recursive: true });

  const reasons = stderr.match(/^\S.*/gm).map((line) => line.replace(/ -> .*?: /, ': '));
  expect(status).toBe(1);
  expect(reasons.sort()).toEqual([
    'A circle of files:',
    'A circle of folders:',
    'src/api/a.ts: api may not import cli',
    'src/charts/b.ts: charts may import only types from engine/kit',
    'src/engine/kit/page.ts: only charts, report, renderer may use this package',
    'src/engine/nodes/a.ts: take the registry as an argument',
    'src/engine/table/a.ts: engine/table may not import engine/kit',
    'src/renderer/canvas/a.ts: renderer/canvas may not import renderer/forms',
    'src/renderer/ui/a.ts: renderer may import only types from host',
    'src/shared/a.ts: shared must run without Node',
    'src/stray/a.ts is in no layer',
  ]);
});
