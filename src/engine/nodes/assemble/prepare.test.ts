import { expect, test } from 'vitest';
import { replaySlots, slotCells } from '../../../../test/support/features';
import { chain, folderWith, LOAD, series } from '../../../../test/support/pipelines';
import { runNode, runNodes, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { XorShiftRandom } from '../../learn/random';
import { applyFix } from '../../pipeline/fixes';
import { registry } from '../registry';

const ROWS = 600;

function makeExport() {
  const random = new XorShiftRandom(1);
  const draw = (make) => series(ROWS, (row) => make(random.below(1000), row));
  const words = ['late', 'great', 'refund', 'asked', 'twice', 'broken', 'happy', 'moved'];
  const shop = draw((n) => 100 + (n % 30));
  const won = draw((n, row) => (n < (shop[row] % 2 ? 850 : 150) ? 'yes' : 'no'));
  return {
    ticket: draw((_, row) => `T-${row}`),
    spend: draw((n) => `£${n}.50`),
    age: draw((n, row) => (row === 7 ? 'unknown' : String(20 + (n % 50)))),
    rooms: draw((n) => ['1', '2', '3+'][n % 3]),
    seat: draw((n) => `${n % 20}${'ACDF'[n % 4 === 0 ? 0 : (n >> 3) % 4]}`),
    zip: draw((n) => `0${2100 + (n % 40)}`),
    region: draw((n) => ['North', 'north ', 'South'][n % 3]),
    joined: draw((n) => 20_240_101 + (n % 28)),
    note: draw((n) => [n, n >> 3, n >> 6].map((part) => words[part % 8]).join(' ')),
    shop,
    country: draw(() => 'UK'),
    prize: won.map((each) => (each === 'yes' ? 'cup' : 'none')),
    won,
  };
}

const listRoles = ({ columns }) =>
  Object.fromEntries(Object.entries(columns).map(([name, { role }]) => [name, role]));

test('finds the role of each column, and adds only the vector', async () => {
  const cells = makeExport();
  const { table, result, problems } = await runNode('prepare', { label: 'won' }, makeTable(cells));
  expect(listRoles(result)).toEqual({
    ticket: 'ignore',
    spend: 'number',
    age: 'number',
    rooms: 'category',
    seat: 'category',
    zip: 'category',
    region: 'category',
    joined: 'date',
    note: 'text',
    shop: 'code',
    country: 'ignore',
    prize: 'ignore',
  });
  expect(table.columns.map(({ name }) => name)).toEqual([...Object.keys(cells), 'features']);
  expect(slotCells(table, 'features').spend).toEqual(
    cells.spend.map((cell) => Number(cell.slice(1))),
  );
  expect(problems.filter(({ severity }) => severity !== 'note')).toMatchObject([
    { code: 'leak-left-out', fix: { param: 'roles', value: { prize: 'category' } } },
  ]);
});

test('a chosen role wins, and new rows need only the columns that are used', async () => {
  const params = {
    label: 'won',
    columns: ['ticket', 'spend', 'prize', 'region'],
    roles: { prize: 'category', region: 'ignore' },
  };
  const { table } = await runNode('prepare', params, makeTable(makeExport()));
  const { slots } = await replaySlots(
    table,
    'features',
    makeTable({ spend: ['£3'], prize: ['CUP'] }),
  );
  expect(Object.keys(slots)).toEqual(['spend', expect.stringMatching(/^prize=/)]);
  expect(slots.spend).toEqual([3]);
});

test('a role that the type cannot have, and a table without a usable column, are refused', async () => {
  const table = makeTable({ x: [1.5, 1.5], y: [0, 1] });
  const wrong = await tryNode('prepare', { label: 'y', roles: { x: 'text' } }, table);
  expect(wrong.problems[0]).toMatchObject({ code: 'bad-parameter', param: 'roles' });
  const { problems } = await tryNode('prepare', { label: 'y' }, table);
  expect(problems[0].message).toContain('"x" is the same in every row');
});

test('a model offers Prepare features, which expands into steps with the same predictions', async () => {
  const folder = folderWith(makeExport());
  const bare = chain(
    LOAD,
    ['split', 'split'],
    ['model', 'logistic-regression', { label: 'won', regParam: 0.1 }, { table: 'split.train' }],
    ['predict', 'predict', {}, { model: 'model', table: 'split.test' }],
  );
  const [{ fix }] = (await runNodes(bare, folder)).nodes.model.problems;
  const prepared = applyFix({ kindling: 1, nodes: bare }, 'model', fix, registry);
  delete prepared.nodes.find(({ id }) => id === 'model').params.label;
  const whole = await runNodes(prepared.nodes, folder, ROWS);

  const { steps } = whole.nodes.prepare.view;
  const expanded = applyFix(prepared, 'prepare', { kind: 'expand', steps }, registry);
  const parts = await runNodes(expanded.nodes, folder, ROWS);
  expect([whole.status, parts.status]).toEqual(['done', 'done']);
  expect(expanded.nodes.slice(2, -2).map(({ type }) => type)).toEqual([
    'parse-text',
    'number-features',
    'date-features',
    'category-features',
    'target-encode',
    'text-features',
    'assemble',
  ]);
  expect(parts.nodes.predict.tables.table).toEqual(whole.nodes.predict.tables.table);
});

test('on pure noise with a many-valued category and free text, the cross-validated AUC is near 0.5', async () => {
  const random = new XorShiftRandom(2);
  const folder = folderWith({
    area: series(1500, () => `A${random.below(500)}`),
    note: series(1500, () => series(5, () => `w${random.below(2000)}`).join(' ')),
    y: series(1500, () => random.below(2)),
  });
  const grid = [{ node: 'model', param: 'maxDepth', values: [3] }];
  const { nodes } = await runNodes(
    chain(
      LOAD,
      ['prepare', 'prepare', { label: 'y' }],
      ['model', 'decision-tree'],
      ['tune', 'tune', { grid, numFolds: 3 }, { model: 'model' }],
    ),
    folder,
  );
  expect(listRoles(nodes.prepare.result)).toEqual({ area: 'category', note: 'text' });
  expect(Math.abs(nodes.tune.result.score - 0.5)).toBeLessThan(0.05);
});

test('the advice of a model sets the label of Prepare features, or leaves a column out', async () => {
  const folder = folderWith(makeExport());
  const fixOnce = async (params) => {
    const nodes = chain(
      LOAD,
      ['prepare', 'prepare', params],
      ['model', 'decision-tree', { label: 'won' }],
    );
    const [{ fix }] = (await runNodes(nodes, folder)).nodes.model.problems;
    return applyFix({ kindling: 1, nodes }, 'model', fix, registry).nodes[1].params;
  };
  expect(await fixOnce({})).toEqual({ label: 'won' });
  expect((await fixOnce({ label: 'won', roles: { prize: 'category' } })).roles).toEqual({
    prize: 'ignore',
  });
});

test('leaves out a date that only one class has, and a sum that holds the label', async () => {
  const { won } = makeExport();
  const [fare, tip] = [37, 53].map((step) => series(ROWS, (row) => ((row * row * step) % 997) / 4));
  const closed = won.map((each, row) => (each === 'yes' ? `${1500 + row}-03-01` : null));
  const classes = await runNode(
    'prepare',
    { label: 'won' },
    makeTable(
      { won, fare, closed, why: closed.map((day) => day && `told us so on ${day}`) },
      { closed: 'date' },
    ),
  );
  expect(listRoles(classes.result)).toEqual({ fare: 'number', closed: 'ignore', why: 'ignore' });

  const other = series(ROWS, (row) => ((row * 71) % 89) + 0.5);
  const total = fare.map((each, row) => `$${each + other[row]}`);
  const amounts = await runNode(
    'prepare',
    { label: 'fare' },
    makeTable({ fare, other, tip, total }),
  );
  expect(listRoles(amounts.result)).toEqual({ other: 'number', tip: 'number', total: 'ignore' });
});
