import { useMemo, useState, type ReactElement } from 'react';
import { formatCount } from '../../../charts/format';
import type { TableReport } from '../../../engine/runtime/report';
import { pluralize } from '../../../shared/wording';
import type { Ask, ViewActions } from '../kit/view';
import { DataGrid } from './DataGrid';
import { headSource, type PageSource } from './source';
import { useSearch } from './use-search';

interface Props {
  port: string;
  table: TableReport;
  /** The columns that the node was given. Where it only adds to them, the grid opens at the new ones. */
  given?: string[];
  /** Only rows that contain this text are shown. */
  search: string;
  ask: Ask;
  actions: ViewActions;
}

/** One output of a node. Where the engine does not hold it, the report's first rows are shown. */
export function OutputGrid({
  port,
  table: reported,
  given,
  search,
  ask,
  actions,
}: Props): ReactElement {
  // Each run reports a cached table as a new object, which must not reset the grid.
  const [table] = useState(reported);
  const [firstColumn] = useState(() =>
    given &&
    given.length < table.columns.length &&
    given.every((name, i) => table.columns[i].name === name)
      ? given.length
      : 0,
  );
  const [failure, setFailure] = useState<{ report: TableReport; message: string }>();
  const errorMessage = failure?.report === reported ? failure.message : undefined;
  const found = useSearch(ask, port, errorMessage === undefined ? search : '');
  const source = useMemo((): PageSource => {
    if (errorMessage !== undefined) return headSource(table);
    return {
      rowCount: found?.rows ?? table.sampleRows ?? table.rows,
      searchedRows: found && (table.sampleRows ?? table.rows),
      columns: table.columns,
      page: (window) => ask('page', { port, ...window, ...(found && { search: found.text }) }),
      profile: async (column) => (await ask('profiles', { port, columns: [column] }))[0],
    };
  }, [ask, port, table, errorMessage, found]);
  const isPartial = errorMessage !== undefined && table.head.length < table.rows;
  const plotSample = table.sampleRows
    ? `Rows and profiles show the first ${formatCount(table.sampleRows)} of ${pluralize(table.rows, 'row')}; the rest stay on Spark.`
    : '';
  const matches =
    found &&
    `${formatCount(found.rows)} of ${pluralize(table.sampleRows ?? table.rows, 'row')} with "${found.text}".`;
  return (
    <DataGrid
      key={JSON.stringify([errorMessage !== undefined, found?.text])}
      label={`Rows of ${port}`}
      source={source}
      firstColumn={firstColumn}
      notice={
        isPartial
          ? `Showing the first ${pluralize(source.rowCount, 'row')}. ${errorMessage}`
          : [matches, plotSample].filter(Boolean).join(' ')
      }
      onError={(message) => setFailure({ report: reported, message })}
      onInsert={(type, params) => actions.insertAfter(port, type, params)}
    />
  );
}
