import { useMemo, useState, type ReactElement } from 'react';
import type { TableReport } from '../../../engine/runtime/report';
import { counted, formatCount } from '../../ui/format';
import type { Ask, ViewActions } from '../view';
import { DataGrid } from './DataGrid';
import { headSource, type PageSource } from './source';

interface Props {
  port: string;
  table: TableReport;
  /** The columns that the node was given. Where it only adds to them, the grid opens at the new ones. */
  given?: string[];
  ask: Ask;
  actions: ViewActions;
}

/** One output of a node. Where the engine does not hold it, the report's first rows stand in. */
export function OutputGrid({ port, table: reported, given, ask, actions }: Props): ReactElement {
  // Each run reports a cached table anew, and one result is one mounted grid.
  const [table] = useState(reported);
  const [firstColumn] = useState(() =>
    given &&
    given.length < table.columns.length &&
    given.every((name, i) => table.columns[i].name === name)
      ? given.length
      : 0,
  );
  const [failure, setFailure] = useState<{ report: TableReport; message: string }>();
  const fault = failure?.report === reported ? failure.message : undefined;
  const source = useMemo((): PageSource => {
    if (fault !== undefined) return headSource(table);
    return {
      rowCount: table.sampleRows ?? table.rows,
      columns: table.columns,
      page: (window) => ask('page', { port, ...window }),
      profile: async (column) => (await ask('profiles', { port, columns: [column] }))[0],
    };
  }, [ask, port, table, fault]);
  const isPartial = fault !== undefined && table.head.length < table.rows;
  const sampled = table.sampleRows
    ? `Rows and profiles show the first ${formatCount(table.sampleRows)} of ${counted(table.rows, 'row')}; the rest stay on Spark.`
    : '';
  return (
    <DataGrid
      key={String(fault !== undefined)}
      label={`Rows of ${port}`}
      source={source}
      firstColumn={firstColumn}
      notice={
        isPartial ? `Showing the first ${counted(source.rowCount, 'row')}. ${fault}` : sampled
      }
      onFault={(message) => setFailure({ report: reported, message })}
      onInsert={(type, params) => actions.insertAfter(port, type, params)}
    />
  );
}
