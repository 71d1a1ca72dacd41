import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { registry } from '../../src/engine/nodes/registry';
import { formatModel, parseModel } from '../../src/engine/recipe/model/model-file';
import { series } from './pipelines';
import { runNode, scratchFolder, tryNode } from './run';
import { columnCells } from './tables';

export const toCsv = (header: string, count: number, makeRow: (row: number) => unknown[]) =>
  [header, ...series(count, (row) => makeRow(row).join())].join('\n');

const limit = (customer: number) => 1000 + 1500 * customer;

/** y = 2 · amount + limit / 10, and z = amount + 100 · ln(limit). The limit is also called amount. */
export const ORDERS = toCsv('customer,amount,y,z', 24, (row) => {
  const [customer, amount] = [row % 6, 10 + ((row * 37) % 83)];
  return [
    customer,
    amount,
    2 * amount + limit(customer) / 10,
    amount + 100 * Math.log(limit(customer)),
  ];
});
export const CREDIT_LIMITS = toCsv('customer,amount', 6, (customer) => [customer, limit(customer)]);

export async function loadText(
  text: string,
  params = {},
  path = 'new.csv',
  folder = scratchFolder(),
) {
  writeFileSync(join(folder, path), text);
  return (await runNode('load', { path, ...params }, {}, folder)).table;
}

export async function through(table, ...steps) {
  for (const [type, params] of steps)
    table = (await runNode(type, params, type === 'sql' ? { tables: [table] } : table)).table;
  return table;
}

/** A linear model, as it is after saving and loading. */
export async function fitFormula(table, formula: string) {
  const { model } = await runNode(
    'linear-regression',
    {},
    await through(table, ['formula', { formula }]),
  );
  return parseModel(formatModel(model), { registry });
}

/** The rounded predictions, or else the error, and the codes of the warnings. */
export async function tryPredict(model, table) {
  const { table: scored, problems } = await tryNode('predict', {}, { model, table });
  return {
    values:
      scored &&
      columnCells(scored, 'prediction').map((value) => Math.round(Number(value) * 1e4) / 1e4 + 0),
    error: scored ? undefined : problems[0].code,
    warnings: problems.filter(({ severity }) => severity === 'warning').map(({ code }) => code),
    said: problems.map(({ message }) => message).join('\n'),
  };
}
