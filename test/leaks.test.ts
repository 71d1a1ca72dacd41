import { describe, expect, test } from 'vitest';
import { XorShiftRandom } from '../src/engine/learn/random';
import { registry } from '../src/engine/nodes/registry';
import { checkPlan } from '../src/engine/pipeline/check';
import { compile } from '../src/engine/pipeline/compile';
import { applyFix } from '../src/engine/pipeline/fixes';
import { chain, folderWith, LOAD, problemsIn, series } from './support/pipelines';
import { runNodes } from './support/run';

const LEAK = /split|label-in|imputed-label|refitted|test-rows|training-rows|comparable|threshold/;
const listLeaks = (report) =>
  problemsIn(report).filter((problem) => LEAK.test(problem.split(' ')[1]));

const random = new XorShiftRandom(5);
const draw = (scale = 1) => Math.round(random.nextDouble() * scale * 100) / 100;
const ROWS = 240;
const shops = {
  shop: series(ROWS, (i) => `s${i % 8}`),
  year: series(ROWS, (i) => 2022 + Math.floor(i / 80)),
  day: series(ROWS, (i) => i >> 3),
  area: series(ROWS, () => 20 + draw(80)),
  rent: series(ROWS, (i) => (i % 9 ? draw(10) : '')),
  sales: series(ROWS, () => 50 + draw(200)),
  up: series(ROWS, () => Number(draw() < 0.2)),
};

const SPLIT = ['split', 'split'];
const sql = (query, ...tables) => [
  'query',
  'sql',
  { query },
  { tables: tables.length ? tables : ['load'] },
];
const filter = (id, where, table) => [id, 'filter', { where }, { table }];
const join = (id, left, right, on = 'shop') => [id, 'join', { on: [on] }, { left, right }];
const fit = (formula, table) => [
  ['formula', 'formula', { formula }, table && { table }],
  ['model', 'linear-regression', { regParam: 0.1 }],
];
const evaluate = (table = 'split.test') => [
  'test',
  'evaluate-regressor',
  {},
  { model: 'model', table },
];
const tune = (params = {}) => ['tune', 'tune', { numFolds: 2, ...params }, { model: 'model' }];
const IMPUTE = ['impute', 'impute', { columns: ['rent'] }];
const meanBy = (table) => [
  'means',
  'aggregate',
  { by: ['shop'], measures: [{ function: 'mean', column: 'sales', name: 'usual' }] },
  { table },
];

const run = (steps, cells = shops) => runNodes(chain(LOAD, ...steps), folderWith(cells));

/** The leaks before and after the first one's fix. */
async function runAndFix(steps, cells = shops) {
  const [nodes, folder] = [chain(LOAD, ...steps), folderWith(cells)];
  const report = await runNodes(nodes, folder);
  const [id, code] = listLeaks(report)[0].split(' ');
  const { fix } = report.nodes[id].problems.find((problem) => problem.code === code);
  const fixed = await runNodes(applyFix({ kindling: 1, nodes }, id, fix, registry).nodes, folder);
  expect(fixed.status).toBe('done');
  return [listLeaks(report), listLeaks(fixed)];
}

describe('a feature that a query makes', () => {
  const findLeakCodes = async (query, label = 'sales') => {
    const report = await run([
      sql(query),
      ['some', 'drop-missing', { columns: ['f', label] }],
      ...fit(`${label} ~ area + f`),
    ]);
    expect(report.status).toBe('done');
    return listLeaks(report);
  };

  test.each([
    'SELECT *, avg(sales) OVER (PARTITION BY shop) AS f FROM load',
    'SELECT *, avg(sales) OVER (PARTITION BY shop ORDER BY day ROWS 3 PRECEDING) AS f FROM load',
    'SELECT *, lead(sales) OVER w AS f FROM load WINDOW w AS (PARTITION BY shop ORDER BY day)',
    'SELECT *, lag(sales) OVER (PARTITION BY shop ORDER BY day DESC) AS f FROM load',
    'SELECT *, ntile(3) OVER (ORDER BY sales) AS f FROM load',
    'SELECT area, sales, CASE WHEN sales > 90 THEN 1 ELSE 0 END AS big, big * area AS f FROM load',
    'WITH m AS (SELECT shop, median(sales) AS f FROM load GROUP BY shop) FROM load JOIN m USING (shop)',
    'SELECT *, (SELECT max(sales) FROM load b WHERE b.shop = a.shop) AS f FROM load a',
    'SELECT area, sales, f FROM (SELECT area, sales, sales % 7 FROM load) t(area, sales, f)',
  ])('comes from the label: %s', async (query) => {
    expect(await findLeakCodes(query)).toEqual(['model label-in-features']);
  });

  test.each([
    'SELECT *, lag(sales) OVER (PARTITION BY shop ORDER BY day) AS f FROM load',
    'SELECT *, avg(sales) OVER (PARTITION BY shop ORDER BY day ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING) AS f FROM load',
    'SELECT *, avg(area) OVER (PARTITION BY shop) AS f FROM load',
    'SELECT a.*, b.sales AS f FROM load a JOIN load b ON a.shop = b.shop AND a.day = b.day + 1',
    'SELECT *, (SELECT avg(sales) FROM load b WHERE b.shop = a.shop AND b.day < a.day) AS f FROM load a',
  ])('is sound: %s', async (query) => {
    expect(await findLeakCodes(query)).toEqual([]);
  });

  test('may be the present value of a future label, but not the source of a transformed one', async () => {
    const query = (label) => `SELECT area, sales % 7 AS f, ${label} AS y FROM load`;
    expect(
      await findLeakCodes(query('lead(sales) OVER (PARTITION BY shop ORDER BY day)'), 'y'),
    ).toEqual([]);
    expect(await findLeakCodes(query('ln(sales)'), 'y')).toEqual(['model label-in-features']);
  });
});

test('a transformed label is still the label', async () => {
  const log = (name) => ['log', 'derive', { name: 'y', expression: `ln(1 + ${name})` }];
  const ratio = ['ratio', 'derive', { name: 'f', expression: 'sales / area' }];
  expect(await runAndFix([ratio, log('sales'), ...fit('y ~ area + f')])).toEqual([
    ['model label-in-features'],
    [],
  ]);
  expect(listLeaks(await run([IMPUTE, log('rent'), ...fit('y ~ area')]))).toEqual([
    'model imputed-label',
  ]);
  expect(listLeaks(await run([IMPUTE, log('sales'), ...fit('y ~ area + rent')]))).toEqual([]);
});

test.each([
  ['year >= 2022', ['model label-in-features']],
  ['year < 2024', ['model label-in-features']],
  ['year = 2022', []],
])('a mean of the label over %s, for training on 2023', async (where, expected) => {
  const parts = [filter('past', where, 'load'), filter('now', 'year = 2023', 'load')];
  const byNodes = [meanBy('past'), join('joined', 'now', 'means')];
  const byQuery = sql(
    'FROM now JOIN (SELECT shop, avg(sales) AS usual FROM past GROUP BY shop) USING (shop)',
    'now',
    'past',
  );
  for (const steps of [byNodes, [byQuery]])
    expect(listLeaks(await run([...parts, ...steps, ...fit('sales ~ usual')]))).toEqual(expected);
});

test.each([
  ['of the day before is sound', 'day + 1', []],
  ['of the same row is a leak', 'day', ['model label-in-features']],
])('the joined label %s', async (_, expression, expected) => {
  const report = await run([
    ['shifted', 'derive', { name: 'day', expression }],
    ['rough', 'derive', { name: 'last', expression: 'sales % 7' }],
    ['few', 'select', { columns: ['shop', 'day', 'last'] }],
    ['joined', 'join', { on: ['shop', 'day'] }, { left: 'load', right: 'few' }],
    ...fit('sales ~ area + last'),
  ]);
  expect([report.status, listLeaks(report)]).toEqual(['done', expected]);
});

describe('a step that learns', () => {
  const byYear = (table) => [
    filter('early', 'year < 2024', table),
    filter('late', 'year = 2024', table),
  ];

  test('above two filters is found by a check, and moves below the training filter', async () => {
    const steps = [IMPUTE, ...byYear('impute'), ...fit('sales ~ rent', 'early'), evaluate('late')];
    const plan = compile(
      { kindling: 1, nodes: chain(LOAD, ...steps) },
      folderWith(shops),
      registry,
    );
    expect(listLeaks(await checkPlan(plan, registry))).toEqual(['impute fitted-before-split']);
    expect(await runAndFix(steps)).toEqual([['impute fitted-before-split'], []]);
  });

  test('from rows that only partly overlap the test is found by the run', async () => {
    const report = await run([
      filter('some', 'day < 25', 'load'),
      IMPUTE,
      filter('early', 'year < 2024', 'impute'),
      sql('SELECT area, rent, sales FROM load WHERE year = 2024'),
      ...fit('sales ~ rent', 'early'),
      evaluate('query'),
    ]);
    expect(listLeaks(report)).toEqual([
      'impute fitted-before-split',
      'test learned-from-test-rows',
    ]);
    // Days 20 to 24, of eight shops.
    expect(report.nodes.test.problems.at(-1).message).toContain('40 rows');
  });

  test('from a table that is only looked up is sound', async () => {
    const lookup = [
      [
        'means',
        'aggregate',
        { by: ['shop'], measures: [{ function: 'max', column: 'area', name: 'size' }] },
      ],
      ['scale', 'impute', { columns: ['size'] }],
    ];
    const report = await run([
      ...lookup,
      join('joined', 'load', 'scale'),
      SPLIT,
      ...fit('sales ~ size'),
      evaluate(),
    ]);
    expect(listLeaks(report)).toEqual([]);
  });
});

test('rows are known again after a query and a join', async () => {
  const steps = [
    SPLIT,
    sql('SELECT sales, area AS size, area FROM load ORDER BY sales'),
    ...fit('sales ~ area', 'split.train'),
  ];
  const { nodes } = await run([...steps, evaluate('query')]);
  const trained = nodes.split.tables.train.rows;
  expect(nodes.test.problems.find(({ code }) => LEAK.test(code)).message).toContain(
    `${trained} of the 240 rows`,
  );
});

describe('a model that feeds another', () => {
  const first = (table) => [
    ['inputs', 'formula', { formula: 'sales ~ area' }, { table }],
    ['first', 'decision-tree', { maxDepth: 2 }],
  ];
  const score = (id, table) => [id, 'predict', {}, { model: 'first', table }];
  const second = (table) => [
    ['named', 'rename', { names: { prediction: 'guess' } }, { table }],
    ...fit('sales ~ guess'),
  ];

  test('must not learn from the test rows', async () => {
    const report = await run([
      ...first('load'),
      score('all', 'load'),
      SPLIT,
      ...second('split.train'),
      evaluate(),
    ]);
    expect(listLeaks(report)).toEqual(['first fitted-before-split']);
  });

  test('may learn from the training rows, but not from every fold', async () => {
    const scored = [score('a', 'split.train'), score('b', 'split.test')];
    const report = await run([
      SPLIT,
      ...first('split.train'),
      ...scored,
      ...second('a'),
      evaluate('b'),
      tune(),
    ]);
    expect(listLeaks(report)).toEqual(['tune not-refitted']);
  });
});

test('oversampling above the folds moves below them', async () => {
  const steps = [
    ['sizes', 'aggregate', { by: ['shop'] }],
    ['over', 'resample', { label: 'up', method: 'over' }, { table: 'load' }],
    join('joined', 'over', 'sizes'),
    ['formula', 'formula', { formula: 'up ~ area' }],
    ['model', 'decision-tree'],
    tune(),
  ];
  expect(await runAndFix(steps)).toEqual([['tune not-refitted'], []]);
});

test('folds follow the Split through a query, or say that they cannot', async () => {
  const findLeakCodes = async (columns) =>
    listLeaks(
      await run([
        ['split', 'split', { groupBy: 'shop' }],
        sql(`SELECT ${columns} FROM split`, 'split.train'),
        ...fit('y ~ x'),
        tune(),
      ]),
    );
  expect(await findLeakCodes('area AS x, sales AS y')).toEqual([]);
  expect(await findLeakCodes('area + 1 AS x, sales + 1 AS y')).toEqual(['tune folds-ignore-split']);
});

describe('values on both sides', () => {
  const people = series(60, () => ({
    age: 20 + Math.floor(draw(50)),
    income: draw(900),
    level: draw(50),
  }));
  const visits = (name) => ({
    [name]: series(ROWS, (i) => `p${i % 60}`),
    day: series(ROWS, (i) => Math.floor(i / 60)),
    age: series(ROWS, (i) => people[i % 60].age),
    income: series(ROWS, (i) => people[i % 60].income),
    noise: series(ROWS, () => draw(9)),
    y: series(ROWS, (i) => people[i % 60].level + draw(10)),
  });
  const steps = [...fit('y ~ age + income + noise'), evaluate()];

  test.each(['patient', 'ownerId', 'who'])(
    'the groups of "%s" are found, and kept together',
    async (name) => {
      expect(await runAndFix([SPLIT, ...steps], visits(name))).toEqual([
        ['test group-across-split'],
        [],
      ]);
    },
  );

  test('groups are found although their column was dropped', async () => {
    const drop = ['drop', 'select', { columns: { except: ['patient'] } }];
    expect(listLeaks(await run([drop, SPLIT, ...steps], visits('patient')))).toEqual([
      'test group-across-split',
    ]);
  });

  test('groups are no leak in a forecast, as a category, or if the label ignores them', async () => {
    const forecast = await run(
      [['split', 'split', { orderBy: 'day' }], ...steps],
      visits('patient'),
    );
    const category = await run([SPLIT, ...fit('y ~ shop + noise'), evaluate()], visits('shop'));
    const unrelated = await run([SPLIT, ...steps], {
      ...visits('patient'),
      y: series(ROWS, () => draw(9)),
    });
    expect([forecast, category, unrelated].flatMap(listLeaks)).toEqual([]);
  });

  test.each([
    ['whole rows', {}],
    ['rows with a new id', { id: series(ROWS, (i) => i) }],
    ['the features and the label', { entered: series(ROWS, () => draw(999)) }],
  ])('duplicates of %s are found, and dropped', async (_, extra) => {
    const repeat = (values) => series(ROWS, (i) => values[i % 200]);
    const cells = {
      area: repeat(shops.area),
      size: repeat(series(200, () => draw(99))),
      y: repeat(shops.sales),
      ...extra,
    };
    const found = await runAndFix([SPLIT, ...fit('y ~ area + size'), evaluate()], cells);
    expect(found).toEqual([['test duplicates-across-split'], []]);
  });

  test.each([2, 4, 7, 12])('rows of %d values a column repeat by chance', async (size) => {
    const pick = () => series(600, () => random.below(size));
    const [a, b] = [pick(), pick()];
    const y = a.map((value, i) => value + b[i] + random.below(2) + 0.5);
    const report = await run([SPLIT, ...fit('y ~ a + b'), evaluate()], {
      a,
      b,
      twice: a.map((value) => 2 * value),
      y,
    });
    expect(listLeaks(report)).toEqual([]);
  });
});

describe('training rows among the test rows', () => {
  const listSeverities = async (steps) =>
    (await run(steps)).nodes.test.problems
      .filter(({ code }) => LEAK.test(code))
      .map(({ severity, code }) => `${severity} ${code}`);
  const early = filter('early', 'year <= 2023', 'load');
  const late = filter('late', 'year >= 2023', 'load');
  const other = ['other', 'split', { seed: 7 }, { table: 'load' }];

  test.each([
    ['filters that overlap', 'warning', [early, late], 'early', 'late'],
    ['two splits', 'warning', [SPLIT, other], 'split.train', 'other.test'],
    ['a model beside the split', 'warning', [SPLIT], 'load', 'split.test'],
    ['the training output', 'note', [SPLIT], 'split.train', 'split.train'],
    ['the whole table', 'note', [SPLIT], 'split.train', 'load'],
  ])('through %s give a %s', async (_name, severity, steps, trained, tested) => {
    expect(
      await listSeverities([...steps, ...fit('sales ~ area', trained), evaluate(tested)]),
    ).toEqual([`${severity} evaluated-on-training-rows`]);
  });

  test('are duplicates if overlapping tables were appended before the split', async () => {
    const both = ['both', 'append', {}, { tables: ['early', 'late'] }];
    const steps = [early, late, both, SPLIT, ...fit('sales ~ area'), evaluate()];
    expect(await listSeverities(steps)).toContain('warning duplicates-across-split');
    expect((await runAndFix(steps))[1]).toEqual([]);
  });
});

test('folds without a Split are checked for groups', async () => {
  const spread = (size) => series(60, () => draw(size)).flatMap((value) => series(4, () => value));
  const visits = {
    patient: series(ROWS, (i) => `p${i >> 2}`),
    age: spread(80),
    pressure: spread(100).map((value) => value + draw(5)),
  };
  const steps = [...fit('pressure ~ age'), tune()];
  expect(listLeaks(await run(steps, visits))).toEqual(['tune group-across-split']);
  const grouped = ['split', 'split', { groupBy: 'patient' }];
  expect(listLeaks(await run([grouped, ...steps], visits))).toEqual([]);
});

describe('the grid', () => {
  const grid = (node, param, ...values) => ({ grid: [{ node, param, values }] });

  test('must not vary a threshold for AUC', async () => {
    const steps = [
      ['formula', 'formula', { formula: 'up ~ area' }],
      ['model', 'logistic-regression'],
      tune(grid('model', 'threshold', 0.1, 0.5)),
    ];
    expect(await runAndFix(steps)).toEqual([['tune metric-ignores-threshold'], []]);
  });

  test.each([
    ['cut', 'where', 'size > 0', 'size > 60'],
    ['size', 'expression', 'area', 'area - 50'],
    ['formula', 'formula', 'sales ~ day', 'area ~ day'],
  ])('must not change what is scored through %s.%s', async (...entry) => {
    const cut = [
      ['size', 'derive', { name: 'size', expression: 'area' }],
      filter('cut', 'size > 0', 'size'),
    ];
    const found = await runAndFix([...cut, ...fit('sales ~ day'), tune(grid(...entry))]);
    expect(found).toEqual([['tune candidates-not-comparable'], []]);
  });

  test('must not vary the step that computes the label, but may vary a feature', async () => {
    const steps = [
      ['y', 'derive', { name: 'y', expression: 'sales' }],
      ['x', 'derive', { name: 'x', expression: 'area' }],
      ...fit('y ~ x'),
    ];
    expect(
      await runAndFix([...steps, tune(grid('y', 'expression', 'sales', 'ln(sales)'))]),
    ).toEqual([['tune candidates-not-comparable'], []]);
    expect(
      listLeaks(await run([...steps, tune(grid('x', 'expression', 'area', 'ln(area)'))])),
    ).toEqual([]);
  });

  test('may vary a step above a filter that keeps the same rows', async () => {
    const steps = [IMPUTE, filter('cut', 'area > 30', 'impute'), ...fit('sales ~ rent')];
    expect(
      listLeaks(await run([...steps, tune(grid('impute', 'numbers', 'mean', 'median'))])),
    ).toEqual([]);
  });
});
