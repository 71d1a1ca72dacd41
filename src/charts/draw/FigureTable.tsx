import type { ReactNode } from 'react';
import { pluralize } from '../../shared/wording';
import type { TableSpec } from '../spec';
import { Swatch } from './Legend';

const MAX_ROWS = 500;

interface Props {
  spec: TableSpec;
  /** Stands in the first heading. */
  control?: ReactNode;
}

export function FigureTable({ spec, control }: Props): ReactNode {
  const { title, header, rows, wordColumns = 1, colors = [] } = spec;
  const getColumnKind = (column: number): string => (column < wordColumns ? 'words' : 'figure');
  return (
    <div className="figure-table" role="group" aria-label={`${title} table`} tabIndex={0}>
      <table aria-label={title}>
        <thead>
          <tr>
            {header.map((name, column) => (
              <th key={column} scope="col" data-kind={getColumnKind(column)}>
                {colors[column] !== undefined && <Swatch color={colors[column]} />}
                {name}
                {column === 0 && control}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, MAX_ROWS).map(({ cells, look, hint, marked }, row) => (
            <tr key={row} data-look={look} title={hint}>
              {cells.map((text, column) => {
                const Cell = column === 0 ? 'th' : 'td';
                return (
                  <Cell
                    key={column}
                    scope={column === 0 ? 'row' : undefined}
                    data-kind={getColumnKind(column)}
                  >
                    {marked?.includes(column) ? (
                      <mark data-color={colors[column]}>{text}</mark>
                    ) : (
                      text
                    )}
                  </Cell>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > MAX_ROWS && <p>and {pluralize(rows.length - MAX_ROWS, 'more row')}</p>}
    </div>
  );
}
