import { makeTable } from './tables';

/** Tables to query, as `runNode` names them: t1 and t2. */
export function queryTables() {
  const sales = makeTable(
    {
      id: [1, 2, 3, 4, 5, 6],
      Shop: ['a', 'b', 'a', null, 'c\\', 'a'],
      'net.`eur`': [1.005, 2.5, -3.5, null, 0, 7],
      day: ['2024-01-31', '2024-02-29', null, '2023-12-31', '2024-01-01', '2024-01-31'],
    },
    { day: 'date' },
  );
  return [sales, makeTable({ town: ['Ulm', 'Gent', 'Oslo'], Shop: ['a', 'b', 'z'] })];
}
