import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { XorShiftRandom } from '../../src/engine/learn/random';
import { getColumnNames } from '../../src/engine/table/schema';
import { series } from './pipelines';
import { runNode } from './run';

// Few names, so that they clash, are swapped and are used again.
const NAMES = ['a', 'b', 'c', 'd', 'e'];
const FIXED = ['id', 'peer', 'key', 'y'];
const ROWS = 16;
const KEYS = 4;

/** Two files of orders and one of customers, whose columns share names, and a copy of each. */
export async function loadSources(folder) {
  const random = new XorShiftRandom(1);
  const draw = (low) => (low + random.below(900) / 100).toFixed(2);
  const orders = (first) =>
    series(ROWS, (row) => {
      const [id, peer] = [first + row, first + ((row + 5) % ROWS)];
      const b = row % 5 === 2 ? '' : draw(20);
      return [id, peer, row % KEYS, draw(1), b, 'uvw'[row % 3], draw(0)].join();
    });
  const files = {
    orders: ['id,peer,key,a,b,c,y', ...orders(0)],
    more: ['id,peer,key,a,b,c,y', ...orders(100)],
    customers: [
      'key,a,c,d',
      ...series(KEYS, (key) => [key, draw(50), 'uv'[key % 2], draw(5)].join()),
    ],
  };
  const [known, copies] = [{}, {}];
  for (const [name, lines] of Object.entries(files)) {
    for (const [tables, path] of [
      [known, `${name}.csv`],
      [copies, `new-${name}.csv`],
    ]) {
      writeFileSync(join(folder, path), lines.join('\n'));
      tables[name] = (await runNode('load', { path }, {}, folder)).table;
    }
  }
  return { known, copies };
}

const listColumns = (table, ...types) =>
  table.columns
    .filter(({ name, type }) => !FIXED.includes(name) && types.includes(type))
    .map(({ name }) => name);

/** Builds a pipeline by running it, and keeps every table on the way. */
export class RandomPipeline {
  tables = [];
  log = [];
  /** The joins and appends, to repeat on raw tables without any step. */
  merges = [];
  /** The position in `tables` of the last one that several went into. */
  lastMerge = 0;

  constructor(seed, sources) {
    this.random = new XorShiftRandom(seed);
    this.sources = sources;
  }

  below = (count) => this.random.below(count);
  pick = (items) => items[this.below(items.length)];

  async run(type, params, inputs) {
    const { table } = await runNode(type, params, inputs);
    const linked = 'rowCount' in inputs ? [inputs] : Object.values(inputs).flat();
    const from = linked.map((input) => this.tables.indexOf(input));
    this.log.push(`${this.tables.length}: ${type}(${from}) ${JSON.stringify(params)}`);
    this.tables.push(table);
    return table;
  }

  start(name) {
    this.log.push(`${this.tables.length}: ${name}`);
    this.tables.push(this.sources[name]);
    return this.sources[name];
  }

  drawStep(table) {
    const numbers = listColumns(table, 'number', 'integer');
    const [x, z] = [this.pick(numbers), this.pick(numbers)];
    const text = this.pick(listColumns(table, 'text'));
    const unused = this.pick(NAMES.filter((name) => !getColumnNames(table).includes(name)));
    const any = this.pick([x, text ?? x]);
    const expression = this.pick([`${x} + 7`, `${x} * 3`, `${x} - 2 * ${z}`]);
    const steps = [
      unused && ['rename', { names: { [any]: unused } }],
      unused && ['rename', { names: { [any]: unused } }],
      x !== z && ['rename', { names: { [x]: z, [z]: x } }],
      ['derive', { name: x, expression }],
      ['derive', { name: this.pick(NAMES), expression }],
      ['cast', { types: { [x]: this.pick(['integer', 'number']) } }],
      ['impute', { columns: [x] }],
      text && ['string-indexer', { columns: [text] }],
      text && ['one-hot', { columns: [text] }],
      numbers.length > 1 && ['select', { columns: { except: [x] } }],
    ];
    const queries = [
      'FROM t1 ORDER BY key DESC',
      `SELECT * REPLACE (${expression} AS ${x}) FROM t1`,
      unused && `SELECT *, ${expression} AS ${unused} FROM t1`,
      unused && `SELECT * EXCLUDE (${x}), ${expression} AS ${unused} FROM t1`,
    ];
    const query = this.pick(queries.filter(Boolean));
    return this.pick([...steps, this.isPlain(table) && ['sql', { query }]].filter(Boolean));
  }

  isPlain = (...tables) =>
    tables.every((table) => listColumns(table, 'vector', 'index').length === 0);

  async addSteps(table, most, steps = []) {
    for (let count = this.below(most + 1); count > 0; count--) {
      steps.push(this.drawStep(table));
      table = await this.apply(steps.at(-1), table);
    }
    return table;
  }

  apply([type, params], table) {
    return this.run(type, params, type === 'sql' ? { tables: [table] } : table);
  }

  async append() {
    const steps = [];
    const first = await this.addSteps(this.start('orders'), 2, steps);
    let second = this.start('more');
    if (this.below(2)) for (const step of steps) second = await this.apply(step, second);
    else second = await this.addSteps(second, 1);
    const describe = ({ columns }) =>
      columns
        .map(({ name, type }) => name + (type === 'text'))
        .sort()
        .join();
    if (!this.isPlain(first, second) || describe(first) !== describe(second)) {
      this.tables.length = this.log.length = this.tables.indexOf(first) + 1;
      return first;
    }
    const [type, params] = this.pick([
      ['append', {}],
      ['append', {}],
      ['sql', { query: 'FROM t1 UNION ALL BY NAME FROM t2' }],
    ]);
    this.merges.push((table, { more }) => runNode(type, params, { tables: [table, more] }));
    this.lastMerge = this.tables.length;
    return this.run(type, params, { tables: [first, second] });
  }

  async join(left) {
    // With itself, a row meets either another row or itself.
    const [name, params] = this.pick([
      ['customers', { on: ['key'] }],
      ['customers', { on: ['key'] }],
      ['customers', { on: ['key'] }],
      ['orders', { on: ['peer'], rightOn: ['id'] }],
      ['orders', { on: ['id'] }],
    ]);
    const columns = { except: name === 'orders' ? ['peer', 'key', 'y'] : [] };
    let right = await this.addSteps(this.start(name), 2);
    if (name === 'orders') right = await this.run('select', { columns }, right);
    const [taken] = listColumns(right, 'number', 'integer').filter((each) =>
      listColumns(left, 'number').includes(each),
    );
    this.merges.push(async (table, sources) => {
      const other = (await runNode('select', { columns }, sources[name])).table;
      return runNode('join', params, { left: table, right: other });
    });
    this.lastMerge = this.tables.length;
    if (name !== 'customers' || !taken || !this.isPlain(left) || this.below(4) > 0)
      return this.run('join', params, { left, right });
    const query = `SELECT t1.* EXCLUDE (${taken}), t2.${taken} FROM t1 JOIN t2 USING (key)`;
    return this.run('sql', { query }, { tables: [left, right] });
  }

  async train() {
    let table =
      this.below(4) === 0 ? await this.append() : await this.addSteps(this.start('orders'), 3);
    for (let joins = this.pick([0, 1, 1, 1, 2]); joins > 0; joins--)
      table = await this.addSteps(await this.join(table), 2);
    const usable = listColumns(table, 'number', 'integer', 'index', 'vector');
    const chosen = usable.filter(() => this.below(3) > 0);
    const columns = chosen.length > 0 ? chosen : usable;
    const numbers = listColumns(table, 'number', 'integer').filter((name) =>
      columns.includes(name),
    );
    if (numbers.length > 0) table = await this.run('impute', { columns: numbers }, table);
    table = await this.run('assemble', { columns }, table);
    return (await runNode('linear-regression', { label: 'y', regParam: 0.1 }, table)).model;
  }

  async mergeRaw(sources) {
    let table = sources.orders;
    for (const merge of this.merges) table = (await merge(table, sources)).table;
    return table;
  }
}
