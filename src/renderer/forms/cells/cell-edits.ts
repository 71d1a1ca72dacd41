import { countColumns } from '../../../shared/pasted-cells';

export type Cells = string[][];

export function resize(cells: Cells, rows: number, columns: number): Cells {
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => cells[row]?.[column] ?? ''),
  );
}

/** Writes `block` with its first cell at that place, and grows the table to hold it. */
export function writeBlock(cells: Cells, block: Cells, top: number, left: number): Cells {
  const rows = Math.max(cells.length, top + block.length);
  const columns = Math.max(countColumns(cells), left + countColumns(block));
  return resize(cells, rows, columns).map((line, row) =>
    line.map((cell, column) => block[row - top]?.[column - left] ?? cell),
  );
}

export function removeColumn(cells: Cells, column: number): Cells {
  return cells.map((row) => row.toSpliced(column, 1));
}
