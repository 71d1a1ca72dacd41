import { allocateShared } from '../../table/buffers';
import { buildColumnData, scalarAt } from '../../table/cells';
import type { ScalarData } from '../../table/columns';
import type { Column } from '../../table/types';
import type { Contributions } from './contributions';

const BASE_COLUMN = 'base_value';

/** A cell as text, with a category by its name. */
export function formatCell(column: ScalarData, row: number): string | null {
  const cell = scalarAt(column, row);
  if (cell === null) return null;
  return column.type === 'index' ? column.levels[Number(cell)] : String(cell);
}

function buildNumbers(name: string, rows: number, read: (row: number) => number): Column {
  const values = allocateShared(Float64Array, rows);
  for (let row = 0; row < rows; row++) values[row] = read(row);
  return { name, type: 'number', values };
}

/** The base, and every column's contribution. */
export function buildContributionColumns(found: Contributions): Column[] {
  const { players, chooseOutput, scores } = found;
  const rows = scores[0].length;
  return [
    buildNumbers(BASE_COLUMN, rows, (row) => chooseOutput(row).base),
    ...players.names.map((name, player) =>
      buildNumbers(`contribution_${name}`, rows, (row) => chooseOutput(row).values[player][row]),
    ),
  ];
}

/** The players of one row, with the largest contribution in either direction first. */
export function rankPlayers({ chooseOutput }: Contributions, row: number): number[] {
  const { values } = chooseOutput(row);
  return [...values.keys()].sort((a, b) => Math.abs(values[b][row]) - Math.abs(values[a][row]));
}

/** Each row's `count` largest contributions, the sum of the others, and the base. */
export function buildReasonColumns(found: Contributions, count: number): Column[] {
  const { players, chooseOutput, scores } = found;
  const rows = scores[0].length;
  const read = (row: number, player: number): number => chooseOutput(row).values[player][row];
  const others = new Float64Array(rows);
  const ranked = Array.from({ length: rows }, (_, row) => {
    const all = rankPlayers(found, row);
    for (const player of all.slice(count)) others[row] += read(row, player);
    return all.slice(0, count);
  });
  const columns: Column[] = [];
  for (let rank = 0; rank < Math.min(count, players.names.length); rank++) {
    const name = `reason_${rank + 1}`;
    const names = ranked.map((own) => players.names[own[rank]]);
    const cells = ranked.map((own, row) => formatCell(players.columns[own[rank]], row));
    columns.push(
      { name, ...buildColumnData('text', names) },
      { name: `${name}_value`, ...buildColumnData('text', cells) },
      buildNumbers(`${name}_contribution`, rows, (row) => read(row, ranked[row][rank])),
    );
  }
  return [
    ...columns,
    buildNumbers('other_contributions', rows, (row) => others[row]),
    buildNumbers(BASE_COLUMN, rows, (row) => chooseOutput(row).base),
  ];
}
