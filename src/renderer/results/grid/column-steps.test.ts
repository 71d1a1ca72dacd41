import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { readPage } from '../../../engine/inspect/page';
import { dropStep, renameStep, stepGroups } from './column-steps';

const NAME = 'it\'s "odd"';
const SAMPLES = {
  integer: ['-9007199254740993', '-9007199254740992', null],
  number: [0.1 + 0.2, 0.3, null],
  boolean: [true, false, null],
  text: ["O'Neil \\", 'b', null],
  date: ['2024-02-29', '2024-03-01', null],
  timestamp: ['2024-02-29T10:00:00.000001', '2024-02-29T10:00:00', null],
};

const tableWith = (type) => makeTable({ [NAME]: SAMPLES[type], row: [1, 2, 3] }, { [NAME]: type });

function listMenu(table, column = 0) {
  const [[cell]] = readPage(
    table,
    { firstRow: 0, rows: 1, firstColumn: column, columns: 1 },
    '',
  ).cells;
  return new Map(stepGroups(table.columns[column], cell));
}

test.each(Object.keys(SAMPLES))(
  'the filters of a column of %s keep the rows that they name',
  async (type) => {
    const table = tableWith(type);
    const kept = [];
    for (const step of listMenu(table).get('Filter').slice(0, 4)) {
      kept.push(columnCells((await runNode(step.type, step.params, table)).table, 'row'));
    }
    expect(kept).toEqual([[1, 2], [3], [1], [2, 3]]);
  },
);

// Text is left out: whether it can be cast depends on what it says.
test('every node that a menu offers runs', async () => {
  const cells = {
    [NAME]: [1, 0, 1],
    share: [1, 0, 1],
    kind: ['a', 'b', 'a'],
    flag: SAMPLES.boolean,
    day: SAMPLES.date,
    at: SAMPLES.timestamp,
  };
  const plain = makeTable(cells, { share: 'number', day: 'date', at: 'timestamp' });
  const indexed = await runNode('string-indexer', { columns: ['kind'] }, plain);
  const { table } = await runNode('assemble', { columns: [NAME] }, indexed.table);
  const steps = table.columns.flatMap((column, i) =>
    column.type === 'text'
      ? []
      : [dropStep(column), renameStep(column, 'new'), ...[...listMenu(table, i).values()].flat()],
  );
  const failures = [];
  for (const { type, params, label } of steps) {
    await runNode(type, params, table).catch((error) => failures.push(`${label}: ${error}`));
  }
  expect(failures).toEqual([]);
});
