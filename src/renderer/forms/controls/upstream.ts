import { createContext, useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { TypeFilter } from '../../../engine/table/schema';
import type { ColumnType } from '../../../engine/table/types';
import { ownValue } from '../../../shared/json';
import { useDocument } from '../../state/document';
import { linksInto } from '../../state/graph';
import { useRun } from '../../state/results';
import type { ControlProps } from './control';

/** The id of the node whose form this is. */
export const FormNode = createContext('');

const NO_COLUMNS: ColumnSummary[] = [];

/** A node without inputs offers the columns that it gives itself. */
export function useUpstream(id: string): Pick<ControlProps, 'columns' | 'tables'> {
  const ports = useDocument(
    useShallow(({ pipeline }) => {
      const links = linksInto(pipeline, id).toSorted((a, b) => a.input.localeCompare(b.input));
      return links.length > 0
        ? links.map(({ from, output }) => `${from}.${output}`)
        : [`${id}.table`];
    }),
  );
  const lists = useRun(
    useShallow(({ checks }) =>
      ports.map((port) => {
        const [from, output] = port.split('.');
        return ownValue(checks.get(from)?.tables, output)?.columns;
      }),
    ),
  );
  return useMemo(() => {
    const entries = lists.flatMap((list, index) =>
      list ? [[ports[index].split('.')[0], list] as const] : [],
    );
    const tables = Object.fromEntries(entries.filter(([from]) => from !== id));
    return { columns: entries.at(0)?.[1] ?? NO_COLUMNS, tables };
  }, [id, ports, lists]);
}

export function isOfType(type: ColumnType, filters: readonly TypeFilter[] | undefined): boolean {
  const isNumeric = type === 'integer' || type === 'number' || type === 'boolean';
  return (
    !filters || filters.some((filter) => filter === type || (filter === 'numeric' && isNumeric))
  );
}

export function filterByName<Column extends { name: string }>(
  columns: Column[],
  query: string,
): Column[] {
  const wanted = query.trim().toLowerCase();
  return columns.filter(({ name }) => name.toLowerCase().includes(wanted));
}
