import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runNodes, scratchFolder } from '../../test/support/run';
import { renderReport } from '.';

const MARKUP = '</title></style></svg><script>alert(1)</script><img src=x>';
const ESCAPED = MARKUP.replaceAll('<', '&lt;').replaceAll('>', '&gt;');

const node = (id, type, inputs, params = {}) => ({ id, type, inputs, params });
const listTags = (html) => new Set(html.match(/(?<=<)[a-z]\w*/gi));

function folderWithData() {
  const rows = Array.from({ length: 40 }, (_, x) => {
    const isHigh = x >= 20 !== (x % 5 === 0);
    return `${x},${(x * 7) % 11},${isHigh ? MARKUP : 'low'}`;
  });
  const folder = scratchFolder();
  writeFileSync(join(folder, 'data.csv'), [`x,${MARKUP},class`, ...rows].join('\n'));
  return folder;
}

const start = [
  node('load', 'load', {}, { path: 'data.csv' }),
  node('assemble', 'assemble', { table: 'load' }, { columns: ['x', MARKUP] }),
];

async function runAndRender(nodes, extras = {}) {
  const report = await runNodes(nodes, folderWithData());
  return { report, html: await renderReport({ kindling: 1, nodes, ...extras }, report) };
}

it('draws every kind of result, and keeps markup in names and values as text', async () => {
  const table = 'assemble';
  const { report, html } = await runAndRender(
    [
      ...start,
      { ...node('__proto__', 'logistic-regression', { table }, { label: 'class' }), title: MARKUP },
      node('tree', 'decision-tree', { table }, { label: 'class' }),
      node('bayes', 'naive-bayes', { table }, { label: 'class' }),
      node('line', 'linear-regression', { table }, { label: 'x' }),
      node('groups', 'k-means', { table }),
      node('test', 'evaluate-classifier', { model: '__proto__', table }),
      node('errors', 'evaluate-regressor', { model: 'line', table }),
      node('apart', 'evaluate-clusters', { model: 'groups', table }),
      node('why', 'explain', { model: 'tree', table }),
      node('compare', 'compare-models', { models: ['tree', 'bayes'], table }),
      node(
        'tune',
        'tune',
        { model: 'tree' },
        { grid: [{ node: 'tree', param: 'maxDepth', values: [1, 2] }] },
      ),
      node('counts', 'crosstab', { table }, { rows: 'class', columns: MARKUP }),
    ],
    { name: MARKUP, description: MARKUP, notes: [{ id: 'note', text: MARKUP, at: [0, 0] }] },
  );
  expect(report.status).toBe('done');
  expect([...html.matchAll(/<figcaption><strong>(.*?)</g)].map((match) => match[1])).toEqual(
    expect.arrayContaining([
      'Tree',
      'Class priors',
      'Cluster sizes',
      'Confusion matrix',
      'ROC curve',
      'Calibration',
      'Residuals',
      'Clusters',
      'Permutation importance',
      'Ranking',
      'Candidates',
    ]),
  );
  expect(html).toContain(`>${report.nodes.test.result.metrics.areaUnderROC.toFixed(4)}<`);
  expect(html).toContain(`<title>${ESCAPED}</title>`);
  expect(html).toContain(`>${ESCAPED}</td>`);
  expect(html).not.toMatch(/NaN|undefined|Infinity/);
  expect(listTags(html)).not.toContain('script');
  expect(listTags(html)).not.toContain('img');
});

it('allows its own style sheet and nothing else', async () => {
  const { html } = await runAndRender(start);
  const [, styles] = /<style>(.*?)<\/style>/s.exec(html);
  const hash = createHash('sha256').update(styles).digest('base64');
  expect(styles).toContain('--series-1');
  expect(html).toContain(`content="default-src 'none'; style-src 'sha256-${hash}';`);
  expect(html).not.toMatch(/ style="|href="[^#]/);
});

it('reports a failed run, with bad settings, unknown nodes and a cycle', async () => {
  const { html } = await runAndRender([
    ...start,
    node('split', 'split', { table: 'load' }, { ratio: 7 }),
    node('new', 'from-the-future', { table: 'split.test' }, { depth: 3 }),
    node('a', 'select', { table: 'b' }, { columns: ['x'] }),
    node('b', 'select', { table: 'a' }, { columns: ['x'] }),
  ]);
  expect(html).toContain('The run failed.');
  expect(html).toMatch(/Share for training<\/th><td[^>]*>7</);
  expect(html).toMatch(/Error:<\/strong>[^<]*from-the-future/);
  expect(html.match(/<section /g)).toHaveLength(6);
});
