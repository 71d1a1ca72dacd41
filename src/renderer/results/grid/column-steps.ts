import type { PageCell } from '../../../engine/inspect/page';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { ColumnType } from '../../../engine/table/types';
import type { Json } from '../../../shared/json';

/** A node that a column's menu can insert. */
export interface Step {
  label: string;
  type: string;
  params: Record<string, Json>;
}

const CASTS: Record<ColumnType, ColumnType[]> = {
  integer: ['number', 'boolean', 'text'],
  number: ['integer', 'boolean', 'text'],
  boolean: ['integer', 'number', 'text'],
  text: ['integer', 'number', 'boolean', 'date', 'timestamp'],
  date: ['timestamp', 'text'],
  timestamp: ['date', 'text'],
  index: ['integer', 'number'],
  vector: [],
};
const BUCKETS = 5;

const isQuantity = (type: ColumnType): boolean => type === 'integer' || type === 'number';
const isTime = (type: ColumnType): boolean => type === 'date' || type === 'timestamp';

export function dropStep({ name }: ColumnSummary): Step {
  return { label: 'Drop', type: 'select', params: { columns: { except: [name] } } };
}

export function renameStep({ name }: ColumnSummary, to: string): Step {
  return { label: 'Rename', type: 'rename', params: { names: { [name]: to } } };
}

function castSteps({ name, type }: ColumnSummary): Step[] {
  return CASTS[type].map((to) => ({
    label: `To ${to}`,
    type: 'cast',
    params: { types: { [name]: to } },
  }));
}

function imputeSteps({ name, type }: ColumnSummary): Step[] {
  const step = (label: string, params: Step['params']): Step => ({
    label,
    type: 'impute',
    params: { columns: [name], ...params },
  });
  if (isQuantity(type)) {
    return [
      step('With the mean', {}),
      step('With the median', { numbers: 'median' }),
      step('With 0', { numbers: 'constant', value: 0 }),
    ];
  }
  const mode = step('With the most frequent value', {});
  if (type !== 'text') return [mode];
  return [mode, step('With “unknown”', { text: 'constant', value: 'unknown' })];
}

function toLiteral(cell: PageCell | undefined, type: ColumnType): string | undefined {
  if (cell === undefined || cell === null) return undefined;
  if (typeof cell === 'object') return cell.kind === 'index' ? String(cell.code) : undefined;
  if (type === 'text') return `'${String(cell).replaceAll("'", "''")}'`;
  if (isTime(type)) return `${type.toUpperCase()} '${String(cell).replace('T', ' ')}'`;
  return type === 'number' && typeof cell === 'string' ? undefined : String(cell);
}

function filterSteps({ name, type }: ColumnSummary, cell: PageCell | undefined): Step[] {
  const column = `"${name.replaceAll('"', '""')}"`;
  const step = (label: string, where: string): Step => ({
    label: `Keep rows where it is ${label}`,
    type: 'filter',
    params: { where },
  });
  const steps = [step('present', `${column} IS NOT NULL`), step('missing', `${column} IS NULL`)];
  const value = toLiteral(cell, type);
  if (value === undefined) return steps;
  const shown = isTime(type) ? String(cell) : value;
  steps.push(
    step(shown, `${column} = ${value}`),
    step(`not ${shown}`, `${column} <> ${value} OR ${column} IS NULL`),
  );
  if (isQuantity(type) || isTime(type)) {
    steps.push(
      step(`at least ${shown}`, `${column} >= ${value}`),
      step(`at most ${shown}`, `${column} <= ${value}`),
    );
  }
  return steps;
}

function encodeSteps({ name, type }: ColumnSummary): Step[] {
  const columns = [name];
  const steps: Step[] = [];
  if (type !== 'number') steps.push({ label: 'One-hot', type: 'one-hot', params: { columns } });
  if (type === 'index') {
    steps.push({ label: 'Back to text', type: 'index-to-string', params: { column: name } });
  } else if (type !== 'number') {
    steps.push({ label: 'As an index', type: 'string-indexer', params: { columns } });
  }
  if (isQuantity(type)) {
    const params = { column: name, buckets: BUCKETS };
    steps.push({ label: `Into ${BUCKETS} buckets`, type: 'bucketize', params });
  }
  return steps;
}

/** The submenus of a column. `cell` is its selected cell, which filters can compare with. */
export function stepGroups(column: ColumnSummary, cell?: PageCell): [string, Step[]][] {
  if (column.type === 'vector') {
    const params = { column: column.name };
    const steps = [
      { label: 'To unit variance', type: 'standard-scaler', params },
      { label: 'From 0 to 1', type: 'min-max-scaler', params },
    ];
    return [['Scale', steps]];
  }
  const groups: [string, Step[]][] = [
    ['Cast', castSteps(column)],
    ['Impute', column.type === 'index' ? [] : imputeSteps(column)],
    ['Filter', filterSteps(column, cell)],
    ['Encode', encodeSteps(column)],
  ];
  return groups.filter(([, steps]) => steps.length > 0);
}
