import { formatNumber } from '../charts/format';
import type { TableRow, TableSpec } from '../charts/spec';
import { listParamSpecs } from '../engine/kit/params';
import { registry } from '../engine/nodes/registry';
import type { TableReport } from '../engine/runtime/report';
import { isRecord, ownValue } from '../shared/json';
import type { PipelineNode } from '../shared/pipeline';
import { pluralize } from '../shared/wording';

const MAX_COLUMNS = 60;
const LONGEST_CELL = 80;
const LONGEST_SETTING = 2000;

function truncate(text: string, max: number): string {
  return text.length > max ? `${text.slice(0, max).toWellFormed()}…` : text;
}

/** Any JSON value in words, without its quotes. */
function plainText(value: unknown, format: (value: number) => string = String): string {
  const inner = (item: unknown): string =>
    typeof item === 'object' && item !== null
      ? `(${plainText(item, format)})`
      : plainText(item, format);
  if (Array.isArray(value)) return value.map(inner).join(', ');
  if (isRecord(value)) {
    return Object.entries(value)
      .map(([key, item]) => `${key}: ${inner(item)}`)
      .join(', ');
  }
  return typeof value === 'number' ? format(value) : String(value ?? '–');
}

const formatCell = (value: number): string =>
  Number.isInteger(value) ? String(value) : formatNumber(value, 6);

/** The given settings, then the defaults, which are muted. */
export function settingsTable({ type, params = {} }: PipelineNode): TableSpec {
  const specs = listParamSpecs(registry.find(type)?.params ?? {});
  const row = (name: string, value: unknown): string[] => [
    specs.find((spec) => spec.name === name)?.label ?? name,
    truncate(plainText(value), LONGEST_SETTING) || 'none',
  ];
  const given = Object.entries(params).map(([name, value]) => ({
    cells: row(name, value),
    hint: name,
  }));
  const defaults = specs
    .filter(
      ({ name, default: value }) => value !== undefined && ownValue(params, name) === undefined,
    )
    .map(({ name, default: value }): TableRow => {
      const isEveryColumn =
        isRecord(value) && Object.keys(value).length === 0 && name === 'columns';
      return {
        cells: row(name, isEveryColumn ? 'all' : value),
        look: 'muted',
        hint: `${name}, by default`,
      };
    });
  const rows = [...given, ...defaults];
  return { kind: 'table', title: 'Settings', header: ['Setting', 'Value'], rows, wordColumns: 2 };
}

export function headTable(port: string, { rows, columns, head }: TableReport): TableSpec {
  const size = `${pluralize(rows, 'row')}, ${pluralize(columns.length, 'column')}`;
  const cut = columns.length > MAX_COLUMNS ? ` (the first ${MAX_COLUMNS} are shown)` : '';
  return {
    kind: 'table',
    title: `Output “${port}”: ${size}${cut}`,
    header: columns.slice(0, MAX_COLUMNS).map(({ name }) => name),
    rows: head.map((row) => ({
      cells: row
        .slice(0, MAX_COLUMNS)
        .map((cell) => truncate(plainText(cell, formatCell), LONGEST_CELL)),
    })),
    wordColumns: MAX_COLUMNS,
  };
}

function toWords(name: string): string {
  return name[0].toUpperCase() + name.slice(1).replace(/[A-Z]/g, (c) => ` ${c.toLowerCase()}`);
}

/** A grid where every value is a record, else a list. */
function entriesTable(title: string, entries: [string, unknown][]): TableSpec {
  const text = (item: unknown): string => truncate(plainText(item, formatCell), LONGEST_SETTING);
  const records = entries.map(([, item]) => item).filter(isRecord);
  if (records.length < entries.length) {
    const rows = entries.map(([key, item]) => ({ cells: [key, text(item)] }));
    return { kind: 'table', title, header: ['Name', 'Value'], rows, wordColumns: 2 };
  }
  const keys = [...new Set(records.flatMap(Object.keys))];
  const shown = keys.slice(0, MAX_COLUMNS);
  const rows = entries.map(([key], i) => ({
    cells: [key, ...shown.map((column) => text(ownValue(records[i], column)))],
  }));
  const cut = keys.length > shown.length ? ` (the first ${MAX_COLUMNS} columns)` : '';
  return { kind: 'table', title: title + cut, header: ['Name', ...shown], rows };
}

/** A table for each record in a node's `result`, and one for all its other fields. */
export function resultTables(result: Record<string, unknown>): TableSpec[] {
  const fields = Object.entries(result).map(([name, value]): [string, unknown] => [
    toWords(name),
    value,
  ]);
  const records = fields.flatMap(([title, value]) =>
    isRecord(value) ? [entriesTable(title, Object.entries(value))] : [],
  );
  const others = entriesTable(
    'Result',
    fields.filter(([, value]) => !isRecord(value)),
  );
  return [...records, others].filter(({ rows }) => rows.length > 0);
}
