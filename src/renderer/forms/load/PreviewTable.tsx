import type { ReactNode } from 'react';
import type { FilePreview } from '../../../engine/nodes/io/load';
import { classes, TypeIcon } from '../../ui';
import type { LoadProps } from './props';
import { TypeSelect } from './TypeSelect';

interface PreviewTableProps extends LoadProps {
  preview: FilePreview;
  /** The positions of the columns to show. */
  shown: number[];
}

export function PreviewTable({ preview, shown, ...props }: PreviewTableProps): ReactNode {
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
                <TypeSelect column={columns[position]} {...props} />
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
