import { CREDIT_LIMITS, ORDERS, toCsv } from '../support/scoring';
import { customers, load, node } from './support';

export const scoring = (id, type, model, table = 'split.test', params = {}) =>
  node(id, type, { model, table }, params);
const measure = (name, column) => ({ function: name, column });

export function buildPreprocessing(
  folder,
  columns = ['age', 'score', 'member', 'visits', 'town_vector'],
) {
  return [
    load(folder, 'load', customers()),
    node('split', 'split', 'load', { ratio: 0.7 }),
    node('fill', 'impute', 'split.train', { columns: ['visits'] }),
    node('encode', 'one-hot', 'fill', { columns: ['town'] }),
    node('assemble', 'assemble', 'encode', { columns }),
  ];
}

/** Each returns nodes and how to compare them. Together they contain every type of node. */
export const PIPELINES = {
  pasted: () => ({
    nodes: [
      node('cells', 'pasted-table', undefined, {
        cells: [
          ['id', 'unit price', 'day', 'at', 'paid', 'a `note`'],
          [
            '9007199254740993',
            '1.234,5',
            '31.01.2024',
            '2024-01-31 10:00:00.25',
            'TRUE',
            'x"\\\ny',
          ],
          ['2', '', '01.02.2024', '', 'FALSE', ''],
        ],
      }),
    ],
  }),
  wrangling: (folder) => ({
    nodes: [
      load(
        folder,
        'load',
        'shop,a.week,kind,sold,price\nb,10,shop,1,2.5\na,2,x.y,2,\nA.,2,x.y,,90\n,2,,4,1\nb,,shop,99,3\nn/a,10,z,7,4\n',
      ),
      node('text', 'recode', 'load', { column: 'shop', values: { 'A.': 'a', 'n/a': null } }),
      node('code', 'recode', 'text', { column: 'sold', values: { 99: 0.5 } }),
      node('clip', 'clip', 'code', { columns: ['sold', 'price'], method: 'iqr' }),
      node('some', 'sample', 'clip', { fraction: 0.5 }),
      node('wide', 'pivot', 'clip', { by: ['shop'], column: 'a.week', value: 'sold' }),
      node('long', 'unpivot', 'wide', { columns: ['2', '10'] }),
      node('counts', 'pivot', 'text', {
        by: ['shop'],
        column: 'kind',
        values: ['x.y', 'shop'],
        zeros: true,
      }),
      node('mixed', 'unpivot', 'counts', { columns: ['shop', 'x.y'] }),
      node('means', 'aggregate', 'clip', { measures: [{ function: 'mean', columns: {} }] }),
    ],
  }),
  cleaning: (folder) => ({
    nodes: [
      load(folder, 'load', customers(), { rowNumber: 'row' }),
      load(
        folder,
        'towns',
        'town,score,country\nOslo,1,NO\nOslo,2,NO\nLima,3,PE\nBern,4,CH\n,5,XX\n',
      ),
      node('pick', 'select', 'load', { columns: { except: ['row'] } }),
      node('unique', 'drop-duplicates', 'pick'),
      node('whole', 'drop-missing', 'unique'),
      node('names', 'rename', 'whole', { names: { age: 'score', score: 'age' } }),
      node('types', 'cast', 'names', {
        types: { age: 'integer', member: 'text', day: 'timestamp' },
      }),
      node('some', 'filter', 'types', { where: "town <> 'Lima' AND month(day) > 3" }),
      node('ratio', 'derive', 'some', { name: 'price', expression: 'price / visits' }),
      node('order', 'sort', 'ratio', {
        by: [{ column: 'town', descending: true }, { column: 'visits' }],
      }),
      node('fill', 'impute', 'load', { numbers: 'median' }),
      node('groups', 'aggregate', 'load', {
        by: ['town', 'member'],
        measures: [
          { function: 'count' },
          ...['distinct', 'sum', 'mean', 'min', 'max', 'std', 'median'].map((name) =>
            measure(name, 'visits'),
          ),
          measure('sum', 'member'),
        ],
      }),
      node('both', 'join', { left: 'groups', right: 'towns' }, { on: ['town'], how: 'full' }),
      node('lone', 'join', { left: 'groups', right: 'towns' }, { on: ['town'], how: 'anti' }),
      node('stack', 'append', { tables: ['order', 'towns'] }),
      node(
        'query',
        'sql',
        { tables: ['towns'] },
        { query: 'SELECT country, sum(score) AS total FROM towns GROUP BY ALL ORDER BY country' },
      ),
      node('summary', 'describe', 'load', { columns: ['visits', 'town', 'member', 'day'] }),
      node('counts', 'crosstab', 'load', { rows: 'town', columns: 'visits' }),
      node('ranks', 'correlate', 'load', {
        columns: ['age', 'visits', 'price'],
        method: 'spearman',
      }),
      node('drawn', 'plot', 'load', { kind: 'scatter', columns: ['age', 'price'], color: 'label' }),
    ],
  }),

  rows: (folder) => ({
    nodes: [
      load(folder, 'load', customers()),
      node('plain', 'split', 'load', { ratio: 0.6, seed: 7 }),
      node('within', 'split', 'load', { stratify: 'town' }),
      node('latest', 'split', 'load', { orderBy: 'day' }),
      node('under', 'resample', 'load', { label: 'kind' }),
      node('over', 'resample', 'load', { label: 'kind', method: 'over' }),
      node('weights', 'class-weights', 'load', { label: 'kind' }),
    ],
  }),

  'splits and folds': (folder) => ({
    nodes: [
      load(folder, 'load', customers(120)),
      node('binned', 'split', 'load', { stratify: 'price' }),
      node('small', 'split', 'named', { stratify: 'name' }),
      node('named', 'derive', 'load', {
        name: 'name',
        expression: "concat('n', CAST(score AS STRING))",
      }),
      node('text', 'split', 'named', { orderBy: 'name' }),
      node('gaps', 'split', 'load', { groupBy: 'visits' }),
      node('cohorts', 'split', 'load', { groupBy: 'age', orderBy: 'day' }),
      ...Object.entries({
        grouped: { groupBy: 'age', stratify: 'label' },
        forward: { orderBy: 'day' },
      }).flatMap(([id, params]) => [
        node(id, 'split', 'load', params),
        node(`${id}-few`, 'select', `${id}.train`, { columns: ['score', 'label'] }),
        node(`${id}-vector`, 'assemble', `${id}-few`, { columns: ['score'] }),
        node(`${id}-model`, 'naive-bayes', `${id}-vector`, {
          label: 'label',
          modelType: 'gaussian',
        }),
        node(`${id}-tune`, 'tune', { model: `${id}-model` }, { numFolds: 2, metric: 'logLoss' }),
      ]),
    ],
  }),

  leaks: (folder) => {
    const [header, ...rows] = customers(40).trim().split('\n');
    const visits = [0, 1, 2].flatMap(() => rows.map((row, i) => `${row},p${i}`));
    return {
      tolerance: 1e-3,
      nodes: [
        load(folder, 'load', [`${header},patient`, ...visits].join('\n')),
        node(
          'query',
          'sql',
          { tables: ['load'] },
          {
            query:
              'SELECT *, max(flag) OVER (PARTITION BY town) AS usual FROM load ORDER BY patient',
          },
        ),
        node('assemble', 'assemble', 'query', { columns: ['age', 'score', 'usual'] }),
        node('scale', 'min-max-scaler', 'assemble'),
        node('early', 'filter', 'scale', { where: 'month(day) < 6' }),
        node('late', 'filter', 'scale', { where: 'month(day) >= 6' }),
        node('bayes', 'naive-bayes', 'early', { label: 'flag' }),
        scoring('later', 'evaluate-classifier', 'bayes', 'late'),
        node('split', 'split', 'load'),
        node('formula', 'formula', 'split.train', { formula: 'price ~ age + score' }),
        node('line', 'linear-regression', 'formula'),
        scoring('test', 'evaluate-regressor', 'line'),
      ],
      warnings: [
        'scale fitted-before-split',
        'bayes label-in-features',
        'test duplicates-across-split',
        'test group-across-split',
      ],
    };
  },

  features: (folder) => ({
    tolerance: 1e-7,
    nodes: [
      load(folder, 'load', customers()),
      node('index', 'string-indexer', 'load', {
        columns: ['town', 'score', 'member'],
        unseen: 'own',
      }),
      node('back', 'index-to-string', 'index', { column: 'town_index' }),
      node('cut', 'bucketize', 'index', { column: 'visits', buckets: 3 }),
      node('encode', 'one-hot', 'cut', { columns: ['town_index', 'visits_index', 'kind'] }),
      node('formula', 'formula', 'load', {
        formula: 'label ~ age * member + town:kind + score + kind',
      }),
      node('scale', 'standard-scaler', 'formula', { withMean: true }),
      node('range', 'min-max-scaler', 'formula', { min: -1, output: 'ranged' }),
      node('reduce', 'pca', 'scale', { k: 3 }),
      node('anova', 'select-features', 'formula', { selectionThreshold: 4 }),
      node('linear', 'select-features', 'formula', { label: 'price', selectionMode: 'fdr' }),
      node('chi', 'select-features', 'encode', {
        column: 'kind_vector',
        label: 'label',
        featureType: 'categorical',
        selectionThreshold: 1,
      }),
    ],
  }),

  'boosted trees': (folder) => {
    const labels = ['label', 'kind', 'price'];
    const steps = buildPreprocessing(folder, ['age', 'score', 'visits', 'town_vector']);
    const few = { rounds: 30, earlyStopping: false, learningRate: 0.1, maxLeaves: 4 };
    return {
      before: [
        ...steps,
        node('own', 'boosted-trees', 'assemble', { label: 'kind', ...few, splinePenalty: 30 }),
        node('keep', 'save-model', { model: 'own' }, { path: 'boosted.kindling-model' }),
      ],
      loose: labels.flatMap((label) => [`boost-${label}`, `test-${label}`]),
      close: ['test-label/areaUnderROC', 'test-kind/areaUnderROC', 'test-price/r2'],
      nodes: [
        ...steps,
        node('boost-label', 'boosted-trees', 'assemble', { label: 'label', ...few }),
        node('boost-kind', 'boosted-trees', 'assemble', { label: 'kind', ...few }),
        node('boost-price', 'boosted-trees', 'assemble', { label: 'price', loss: 'tweedie' }),
        scoring('test-label', 'evaluate-classifier', 'boost-label'),
        scoring('test-kind', 'evaluate-classifier', 'boost-kind'),
        scoring('test-price', 'evaluate-regressor', 'boost-price'),
        node('saved', 'load-model', undefined, { path: 'boosted.kindling-model' }),
        scoring('answers', 'predict', 'saved'),
      ],
    };
  },

  'linear models': (folder) => ({
    tolerance: 2e-3,
    loose: ['why'],
    nodes: [
      ...buildPreprocessing(folder),
      node('line', 'linear-regression', 'assemble', { label: 'price' }),
      scoring('errors', 'evaluate-regressor', 'line'),
      node('weights', 'class-weights', 'assemble', { label: 'label' }),
      node('odds', 'logistic-regression', 'weights', {
        label: 'label',
        weight: 'weight',
        threshold: 0.4,
        tol: 1e-9,
      }),
      scoring('test', 'evaluate-classifier', 'odds'),
      node('three', 'logistic-regression', 'assemble', { label: 'kind', regParam: 0.1, tol: 1e-9 }),
      scoring('kinds', 'evaluate-classifier', 'three'),
      node('bayes', 'naive-bayes', 'assemble', { label: 'label' }),
      node('ranking', 'compare-models', { models: ['bayes', 'odds'], table: 'split.test' }),
      node('sure', 'filter', 'test', { where: 'probability_yes > 0.9' }),
      scoring('why', 'explain', 'line', 'split.test', { repeats: 1 }),
    ],
  }),

  trees: (folder) => ({
    loose: [
      'forest',
      'boost',
      'margin',
      'groups',
      'apart',
      'forest-test',
      'boost-test',
      'margin-test',
    ],
    nodes: [
      ...buildPreprocessing(folder),
      node('tree', 'decision-tree', 'assemble', { label: 'flag', maxDepth: 2, maxBins: 200 }),
      scoring('answers', 'predict', 'tree'),
      node('forest', 'random-forest', 'assemble', { label: 'price', numTrees: 8 }),
      scoring('forest-test', 'evaluate-regressor', 'forest'),
      node('boost', 'gradient-boosting', 'assemble', { label: 'kind', maxIter: 2, maxDepth: 2 }),
      scoring('boost-test', 'evaluate-classifier', 'boost'),
      node('margin', 'linear-svm', 'assemble', { label: 'label', regParam: 0.1, maxIter: 15 }),
      scoring('margin-test', 'evaluate-classifier', 'margin'),
      node('groups', 'k-means', 'assemble'),
      scoring('apart', 'evaluate-clusters', 'groups'),
    ],
    close: [
      'forest-test/r2',
      'boost-test/areaUnderROC',
      'margin-test/areaUnderROC',
      'apart/silhouette',
    ],
  }),

  tuning: (folder) => ({
    tolerance: 1e-6,
    nodes: [
      load(folder, 'load', customers()),
      node('split', 'split', 'load'),
      node('old', 'derive', 'split.train', {
        name: 'dear',
        expression: "CASE WHEN price > 112 THEN 'dear' ELSE 'fair' END",
      }),
      node('even', 'resample', 'old', { label: 'dear' }),
      node('assemble', 'assemble', 'even', { columns: ['age'] }),
      node('bayes', 'naive-bayes', 'assemble', { label: 'dear', modelType: 'gaussian' }),
      node(
        'tune',
        'tune',
        { model: 'bayes' },
        {
          numFolds: 2,
          grid: [{ node: 'assemble', param: 'columns', values: [['score'], ['age', 'score']] }],
        },
      ),
      scoring('test', 'evaluate-classifier', 'tune'),
      node('formula', 'formula', 'split.train', { formula: 'price ~ age' }),
      node('line', 'linear-regression', 'formula'),
      node(
        'terms',
        'tune',
        { model: 'line' },
        {
          numFolds: 2,
          grid: [
            { node: 'formula', param: 'formula', values: ['price ~ age', 'price ~ age + town'] },
          ],
        },
      ),
      scoring('errors', 'evaluate-regressor', 'terms'),
    ],
  }),

  'verdicts and rare classes': (folder) => {
    const rows = Array.from({ length: 41 }, (_, i) =>
      [
        i,
        i >> 2,
        i === 40 ? 'c' : 'ab'[Number(i > 19)],
        'uvw'[i % 3],
        5 + i + ((i * i) % 7),
        i % 5,
      ].join(),
    );
    const halves = (metric) => ({ numFolds: 2, metric });
    return {
      tolerance: 1e-6,
      loose: ['tree', 'scores', 'groups', 'apart'],
      nodes: [
        load(folder, 'load', ['x,score,kind,shop,price,w', ...rows].join('\n')),
        load(folder, 'new', ['x,score,kind,shop,price,w', ...rows.slice(3)].join('\n')),
        node('slopes', 'formula', 'load', { formula: 'price ~ x*shop', dropRedundant: true }),
        node('line', 'linear-regression', 'slopes', { weight: 'w' }),
        node('log', 'derive', 'load', { name: 'log', expression: 'ln(price)' }),
        node('zero', 'formula', 'log', { formula: 'log ~ x - 1' }),
        node('curve', 'linear-regression', 'zero'),
        node('unlike', 'compare-models', { models: ['line', 'curve'], table: 'new' }),
        node('assemble', 'assemble', 'load', { columns: ['x'] }),
        node('tree', 'decision-tree', 'assemble', { label: 'score', maxDepth: 2 }),
        node('scores', 'tune', { model: 'tree' }, halves('rmse')),
        node('sorter', 'decision-tree', 'assemble', { label: 'kind', maxDepth: 1 }),
        node('kinds', 'tune', { model: 'sorter' }, halves('f1')),
        node('groups', 'k-means', 'assemble'),
        scoring('apart', 'evaluate-clusters', 'groups', 'new'),
        node('other', 'naive-bayes', 'assemble', { label: 'kind' }),
        node('ranking', 'compare-models', { models: ['other', 'sorter'], table: 'new' }),
      ],
    };
  },

  'awkward names and new rows': (folder) => {
    const header = '"a.b","A.B","tick`s",y,__proto__,*';
    const rows = Array.from({ length: 30 }, (_, i) =>
      [
        i,
        (i * 7) % 5,
        ['"x.y"', '"it\'s `\n"""', 'z'][i % 3],
        i * 2 + (i % 4),
        i % 2 ? 'a.1' : 'b`',
        i % 7,
      ].join(),
    );
    const label = 'two\nlines "q" \\ \'${x}';
    return {
      tolerance: 1e-6,
      failing: ['gap'],
      nodes: [
        load(folder, 'class', [header, ...rows].join('\n')),
        load(folder, 'new', `${header}\n1,2,newt,3,a.1,4\n5,,z,6,b\`,7\n`),
        node('names', 'rename', 'class', { names: { y: label } }),
        node('import', 'one-hot', 'names', { columns: ['tick`s'] }),
        node('F', 'assemble', 'import', {
          columns: ['a.b', 'A.B', 'tick`s_vector', '*'],
          output: 'x.`y',
        }),
        node('2 "scale"', 'standard-scaler', 'F', { column: 'x.`y' }),
        node('spark', 'linear-regression', '2 "scale"', { features: 'x.`y', label }),
        node('bayes', 'naive-bayes', '2 "scale"', { features: 'x.`y', label: '__proto__' }),
        node('whole', 'drop-missing', 'new', { columns: ['A.B', '*'] }),
        scoring('number', 'predict', 'spark', 'whole'),
        scoring('kind', 'predict', 'bayes', 'number'),
        scoring('gap', 'predict', 'spark', 'new'),
        node('sums', 'aggregate', 'names', { by: ['tick`s'], measures: [measure('sum', label)] }),
      ],
    };
  },

  'delimited text': (folder) => ({
    nodes: [
      load(folder, 'quoted', 'a\n""\n1.5\n""\n2.5\n""\n'),
      load(folder, 'blank', Buffer.from('Ort\r\nKöln\r\n\r\n"a,b"\r\n\r\n', 'latin1')),
      load(folder, 'survey', 'a,b\n"How\nold are you?",How tall are you?\n34,170\n41,182\n"",\n'),
      load(folder, 'signs', 'a,b,c,d\n"2,10",48.137,"1,250","2,05"\n3,11.575,800,7\n'),
      load(folder, 'grouped', 'a;b;c\n\n3,5;1.250;99/01/15\n4;800;24/02/20\n'),
      load(folder, 'late', `${'1,2.5,\n'.repeat(60)}2,3.5,late\n`),
    ],
  }),

  files: (folder) => ({
    nodes: [
      load(
        folder,
        'years',
        'born,serial,short\n31/01/75,45322,20240131\n28/02/05,45323,20240201\n',
        { types: { serial: 'date', short: 'date' } },
      ),
      load(folder, 'gaps', 'a,b\n1,2\n,\n  \n3,4\n'),
      load(folder, 'single', 'a\n1\n\n""\n3\n'),
      load(folder, 'marked', '\ufeffab,1\ncd,"1,234"\n', { header: false, delimiter: ',' }),
      load(folder, 'lines', '{"a":1,"b":{"c":"x"}}\n{"a":2.5,"b":{"c":null}}\n', {
        format: 'json',
      }),
      load(folder, 'list', '[{"a":1,"d":"2024-01-31"},\n{"a":null,"d":"2024-02-01"}]', {
        format: 'json',
      }),
      load(
        folder,
        'titled',
        Buffer.from(
          'Bericht 2024\r\n\r\nStadt;Größe;Tag\r\nKöln;1.405,02;31.01.2024\r\n"a;b";NA;01.02.2024\r\n;;\r\n',
          'latin1',
        ),
      ),
      load(
        folder,
        'wide',
        Buffer.from(
          '\ufeffzip\tid\tnote\n01067\t9007199254740993\t" x "\n80331\t-999\t NA \n',
          'utf16le',
        ),
        { missing: ['-999'] },
      ),
      load(
        folder,
        'money',
        'cost,at,ok\n"$1,200.50",2024-01-31 13:45:00,TRUE\n(3.00),2024-02-01T00:00:00.250,false\n',
        { types: { cost: 'number' } },
      ),
      load(folder, 'ragged', 'a,b\n1,2\n3\n4,5,6\n\n7,8,\n', { skipMalformed: true }),
      node('copy', 'save', 'money', { path: 'copy [1].parquet' }),
    ],
  }),

  'columns that share a name': (folder) => {
    const joining = (id, left, right) => node(id, 'join', { left, right }, { on: ['customer'] });
    const trained = [
      load(folder, 'orders', ORDERS),
      load(folder, 'limits', CREDIT_LIMITS),
      node('log', 'derive', 'limits', { name: 'amount', expression: 'ln(amount)' }),
      joining('both', 'orders', 'log'),
      node('formula', 'formula', 'both', { formula: 'z ~ amount + amount_right' }),
      node('line', 'linear-regression', 'formula'),
    ];
    const keep = node('keep', 'save-model', { model: 'line' }, { path: 'line.kindling-model' });
    return {
      tolerance: 1e-6,
      loose: ['line'],
      before: [...trained, keep],
      nodes: [
        ...trained,
        joining('turned', 'limits', 'orders'),
        scoring('direct', 'predict', 'line', 'turned'),
        load(folder, 'march', 'customer,amount\n0,5000\n1,7000'),
        joining('fresh', 'march', 'limits'),
        node('saved', 'load-model', undefined, { path: 'line.kindling-model' }),
        scoring('loaded', 'predict', 'saved', 'fresh'),
      ],
    };
  },

  'new files and an indexed label': (folder) => ({
    loose: ['tree'],
    nodes: [
      load(
        folder,
        'pets',
        toCsv('price,kind', 20, (row) => [`$${row}`, row < 12 ? 'cat' : 'dog']),
        {
          types: { price: 'number' },
          missing: ['-9'],
        },
      ),
      node('fill', 'impute', 'pets', { columns: ['price'] }),
      node('name', 'rename', 'fill', { names: { price: 'cost' } }),
      node('index', 'string-indexer', 'name', { columns: ['kind'] }),
      node('assemble', 'assemble', 'index', { columns: ['cost'] }),
      node('tree', 'decision-tree', 'assemble', { label: 'kind_index' }),
      load(folder, 'new', 'price,kind\n$1,cat\n-9,newt\n$3,newt\n$18,dog'),
      scoring('test', 'evaluate-classifier', 'tree', 'new'),
    ],
  }),

  'saved models': (folder) => ({
    tolerance: 1e-9,
    before: [
      ...buildPreprocessing(folder, ['age', 'score', 'visits', 'town_vector']),
      node('scale', 'standard-scaler', 'assemble', { withMean: true }),
      node('reduce', 'pca', 'scale', { k: 3 }),
      node('odds', 'logistic-regression', 'reduce', { label: 'kind', regParam: 0.01 }),
      node('formula', 'formula', 'fill', { formula: 'label ~ age * town + visits' }),
      node('boost', 'gradient-boosting', 'formula', { maxIter: 4, maxDepth: 3 }),
      node('keep-odds', 'save-model', { model: 'odds' }, { path: 'odds.kindling-model' }),
      node('keep-boost', 'save-model', { model: 'boost' }, { path: 'boost.kindling-model' }),
    ],
    nodes: [
      load(folder, 'new', customers(40, 9)),
      node('odds', 'load-model', undefined, { path: 'odds.kindling-model' }),
      scoring('kinds', 'predict', 'odds', 'new'),
      node('boost', 'load-model', undefined, { path: 'boost.kindling-model' }),
      scoring('labels', 'predict', 'boost', 'new'),
      node('again', 'save-model', { model: 'odds' }, { path: 'again.kindling-model' }),
    ],
  }),
};
