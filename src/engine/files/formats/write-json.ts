import { scalarAt } from '../../table/cells';
import { getCodes, getNumbers } from '../../table/columns';
import { stringAt } from '../../table/dictionary';
import type { Sheet, Writer } from '../sheet';
import type { FileData } from '../source';
import { writeText } from '../text-file';

function formatCells(data: FileData, rowCount: number): string[] {
  const cells = new Array<string>(rowCount).fill('null');
  if (data.type === 'text') {
    const known = new Map<number, string>();
    getCodes(data).forEach((code, row) => {
      if (code < 0) return;
      cells[row] = known.get(code) ?? JSON.stringify(stringAt(data.dictionary, code));
      known.set(code, cells[row]);
    });
    return cells;
  }
  const { type } = data;
  getNumbers(data).forEach((value, row) => {
    if (Number.isNaN(value)) return;
    if (type === 'number' && Number.isFinite(value)) {
      // The point keeps a column of whole values from coming back as integers.
      cells[row] = Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
    } else {
      const cell = String(scalarAt(data, row));
      cells[row] = type === 'integer' || type === 'boolean' ? cell : JSON.stringify(cell);
    }
  });
  return cells;
}

function formatRecords({ names, columns, rowCount }: Sheet): string[] {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  const cells = columns.map((data) => formatCells(data, rowCount));
  return Array.from(
    { length: rowCount },
    (_, row) => `{${cells.map((column, position) => keys[position] + column[row]).join(',')}}`,
  );
}

export const writeJsonLines: Writer = (path, sheets, { name }) => {
  async function* chunks(): AsyncGenerator<string> {
    for await (const sheet of sheets)
      if (sheet.rowCount > 0) yield `${formatRecords(sheet).join('\n')}\n`;
  }
  return writeText(path, name, chunks());
};

export const writeJson: Writer = (path, sheets, { name }) => {
  async function* chunks(): AsyncGenerator<string> {
    let separator = '\n';
    yield '[';
    for await (const sheet of sheets) {
      if (sheet.rowCount === 0) continue;
      yield separator + formatRecords(sheet).join(',\n');
      separator = ',\n';
    }
    yield '\n]\n';
  }
  return writeText(path, name, chunks());
};
