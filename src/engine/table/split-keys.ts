import { allocateShared } from './buffers';
import { getCodes, getNumbers, isNumeric, type ScalarData } from './columns';
import { computeLevels } from './levels';
import type { InputRows } from './row-ids';
import { findColumn, getColumnNames, lookUpColumn } from './schema';
import { sortRowIndices } from './sort';
import type { NumericData, SplitKey, SplitKeys, Table } from './types';

/** The parameters of Split that folds follow. */
export interface SplitRule {
  groupBy?: string;
  orderBy?: string;
}

function rankNumbers(data: NumericData): Int32Array {
  const values = getNumbers(data);
  const ranks = allocateShared(Int32Array, values.length).fill(-1);
  const order = sortRowIndices(values.length, [{ data }]);
  for (let i = 0, rank = 0; i < order.length && !Number.isNaN(values[order[i]]); i++) {
    if (i > 0 && values[order[i]] !== values[order[i - 1]]) rank++;
    ranks[order[i]] = rank;
  }
  return ranks;
}

function createKey(table: Table, name: string): SplitKey {
  const data = findColumn(table, name) as ScalarData;
  // Times and ids have about as many values as rows, and listing those as levels is slow.
  return {
    name,
    codes: isNumeric(data) && !data.exact ? rankNumbers(data) : computeLevels(data).codes,
  };
}

/** Records how the table is split. Without a rule of its own, it keeps that of an earlier split. */
export function withSplitKeys(table: Table, { groupBy, orderBy }: SplitRule): Table {
  const keys =
    groupBy === undefined && orderBy === undefined
      ? table.split
      : {
          group: groupBy === undefined ? undefined : createKey(table, groupBy),
          time: orderBy === undefined ? undefined : createKey(table, orderBy),
        };
  return { ...table, split: { ...keys, columns: getColumnNames(table) } };
}

function followKey(
  result: Table,
  inputs: InputRows[],
  kind: 'group' | 'time',
): SplitKey | undefined {
  const keyed = inputs.flatMap((input) => {
    const key = input.table.split?.[kind];
    return key ? [{ ...input, key }] : [];
  });
  if (keyed.length === 0) return undefined;
  const { name } = keyed[0].key;
  const column = lookUpColumn(result, name);
  // The column itself also covers rows that come from another table, unless it is another column.
  const isKept = keyed.some(({ table }) => lookUpColumn(table, name));
  if (column && column.type !== 'vector' && isKept) return createKey(result, name);
  const codes = allocateShared(Int32Array, result.rowCount).fill(-1);
  for (const { key, rows } of keyed) {
    const earlier = getCodes(key);
    rows.forEach((row, i) => {
      if (codes[i] < 0 && row < earlier.length) codes[i] = earlier[row];
    });
  }
  return codes.some((code) => code >= 0) ? { name, codes } : undefined;
}

/** The split keys of a result that is made of rows of its inputs. */
export function combineSplitKeys(result: Table, inputs: InputRows[]): SplitKeys | undefined {
  const columns = inputs.find(({ table }) => table.split)?.table.split?.columns;
  if (!columns) return undefined;
  const [group, time] = [followKey(result, inputs, 'group'), followKey(result, inputs, 'time')];
  return { columns, group, time };
}
