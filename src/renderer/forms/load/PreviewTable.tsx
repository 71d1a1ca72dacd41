import type { ReactNode } from 'react';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { Cell } from '../../../engine/table/types';
import { classes, TypeIcon } from '../../ui';

interface PreviewTableProps {
  preview: { columns: ColumnSummary[]; rows: Cell[][] };
  /** The positions of the columns to show. */
  shown: number[];
  renderType(position: number): ReactNode;
}

export function PreviewTable({ preview, shown, renderType }: PreviewTableProps): ReactNode {
  const { columns, rows } = preview;
  return (
    <div className="load-table" role="region" aria-label="First rows" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {shown.map((position) => (
              <th key={position} scope="col">
                <div className="load-name" title={columns[position].name}>
                  <TypeIcon type={columns[position].type} />
                  <span className="truncate">{columns[position].name}</span>
                </div>
                {renderType(position)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {shown.map((position) => {
                const isFigure = ['integer', 'number'].includes(columns[position].type);
                const cell = cells[position];
                return (
                  <td
                    key={position}
                    className={classes(isFigure && 'load-figure', cell === null && 'load-missing')}
                  >
                    {String(cell ?? 'missing')}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
