import type { Table } from '../../src/engine/table/types';
import { runNode } from './run';
import { makeTable } from './tables';

/** Encodes the text columns among `columns`, assembles them all and trains a model. */
export async function trainOn(
  type: string,
  params: Record<string, unknown>,
  table: Table,
  columns: string[],
) {
  const texts = columns.filter((name) =>
    table.columns.some((column) => column.name === name && column.type === 'text'),
  );
  const encoded =
    texts.length > 0 ? (await runNode('one-hot', { columns: texts }, table)).table : table;
  const parts = columns.map((name) => (texts.includes(name) ? `${name}_vector` : name));
  const assembled = await runNode('assemble', { columns: parts }, encoded);
  return (await runNode(type, params, assembled.table)).model;
}

/** Its probability of "yes" is each plan's share in training: a 1/4, b 2/5, c 3/4. */
export function planModel(params: Record<string, unknown> = {}, label = 'left') {
  const table = makeTable({
    plan: [...'aaaabbbbbcccc'],
    [label]: [...'ynnnyynnnyyyn'].map((letter) => (letter === 'y' ? 'yes' : 'no')),
  });
  return trainOn('logistic-regression', { label, tol: 1e-12, ...params }, table, ['plan']);
}

export function planRows() {
  return makeTable({
    plan: [...'aaabbccc'],
    left: ['no', 'no', 'yes', 'no', 'yes', 'yes', 'yes', 'no'],
  });
}

/** Predicts y = 2x + 1 exactly, and ignores `idle`. */
export function lineModel(columns = ['x']) {
  const table = makeTable({ x: [1, 2, 3, 4], idle: [1, -1, -1, 1], y: [3, 5, 7, 9] });
  return trainOn('linear-regression', { label: 'y' }, table, columns);
}
