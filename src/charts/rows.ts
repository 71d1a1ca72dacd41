import type { Axis, ChartSpec, Notes, Range, TableSpec } from './spec';
import { formatTime } from './time';

export type Rows = (string | number | boolean | null | undefined)[][];

interface Datum {
  cells: Rows[number];
  spread?: Range;
  notes?: Notes;
}

function withDetails(header: string[], data: Datum[]): Rows {
  const hasSpread = data.some(({ spread }) => spread);
  const names = [...new Set(data.flatMap(({ notes = [] }) => notes.map(([name]) => name)))];
  const rows = data.map(({ cells, spread, notes }) => {
    const noted = new Map(notes);
    const ends = hasSpread ? (spread ?? [null, null]) : [];
    return [...cells, ...ends, ...names.map((name) => noted.get(name))];
  });
  return [[...header, ...(hasSpread ? ['From', 'To'] : []), ...names], ...rows];
}

function cellOn({ names, time }: Axis, value: number): string | number {
  return time ? formatTime(time, value) : (names?.[Math.round(value)] ?? value);
}

/** All of a chart's data, under a header. */
export function toRows(spec: ChartSpec): Rows {
  if (spec.kind === 'bars') {
    const data = spec.bars.map((bar) => ({ ...bar, cells: [bar.name, bar.value] }));
    return withDetails([spec.category, spec.value.label], data);
  }
  const { x, y, series } = spec;
  const data = series.flatMap(({ name, points }) =>
    points.map((point) => ({
      ...point,
      cells: [name, cellOn(x, point.x), cellOn(y, point.y)],
    })),
  );
  return withDetails(['Series', x.label, y.label], data);
}

const FIGURE = /^[−-]?\d{1,3}(,\d{3})*(\.\d+)?$/;

/** A table as it is shown, but with figures spelled so that a spreadsheet reads them. */
export function tableRows({ header, rows }: TableSpec): Rows {
  const plain = (text: string, column: number): string =>
    column > 0 && FIGURE.test(text) ? text.replace('−', '-').replaceAll(',', '') : text;
  return [header, ...rows.map(({ cells }) => cells.map(plain))];
}

function cellText(cell: Rows[number][number]): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet would run text that starts like a formula.
  const isFormula = /^(\s*[=+\-@]|[\t\r])/.test(cell) && !/^[+-]?\d+(\.\d+)?$/.test(cell);
  const safe = isFormula ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function toCsv(rows: Rows): string {
  return rows.map((row) => `${row.map(cellText).join(',')}\r\n`).join('');
}
