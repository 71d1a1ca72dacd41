import { Download } from 'lucide-react';
import { useLayoutEffect, useRef, useState, type ReactNode, type RefObject } from 'react';
import { Legend } from '../../../charts/draw/Legend';
import { toCsv, type Rows } from '../../../charts/rows';
import type { LegendEntry, Size } from '../../../charts/spec';
import { IconButton, Menu, toastError, type MenuItem } from '../../ui';
import type { ViewActions } from '../kit/view';
import { capturePicture, toPng, type Picture } from './picture';
import '../../../charts/draw/charts.css';
import './chart-card.css';

export interface CardOptions {
  /** Without them the card offers no export. */
  actions?: Pick<ViewActions, 'saveFile'>;
  /** Choosers, shown in the heading. */
  controls?: ReactNode;
  /** Shown under the chart. */
  footer?: ReactNode;
}

interface ChartCardProps extends CardOptions {
  title: string;
  note?: string;
  legend?: LegendEntry[];
  /** The data for the CSV file, header first. */
  rows(): Rows;
  /** Draws one SVG for this much room. A larger one scrolls. */
  children(size: Size): ReactNode;
}

function useSize(target: RefObject<HTMLElement | null>): Size | undefined {
  const [size, setSize] = useState<Size>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      setSize({ width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) });
    });
    if (target.current) observer.observe(target.current);
    return () => observer.disconnect();
  }, [target]);
  return size;
}

function toFileName(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['chart'];
  return words.join('-').slice(0, 60);
}

/** A chart's frame: title, legend and export. It fills its parent. */
export function ChartCard(props: ChartCardProps): ReactNode {
  const { title, note, legend = [], rows, actions, controls, footer, children } = props;
  const body = useRef<HTMLDivElement>(null);
  const size = useSize(body);

  function picture(): Picture {
    const chart = body.current?.querySelector('svg');
    if (!chart) throw new Error('There is no chart to export yet.');
    return capturePicture(chart, { title, note, legend });
  }

  function exporter(format: string, contents: () => Blob | Promise<Blob>): MenuItem {
    const name = `${toFileName(title)}.${format.toLowerCase()}`;
    const save = async (): Promise<void> => actions?.saveFile(name, await contents());
    return { label: `Export as ${format}`, onSelect: () => void save().catch(toastError) };
  }

  const exporters = (): MenuItem[] => [
    exporter('SVG', () => new Blob([picture().markup], { type: 'image/svg+xml' })),
    exporter('PNG', () => toPng(picture())),
    // Without the byte-order mark, Excel misreads letters beyond ASCII.
    exporter('CSV', () => new Blob(['\uFEFF', toCsv(rows())], { type: 'text/csv' })),
  ];

  return (
    <figure className="chart-card" aria-label={title}>
      <div className="chart-heading">
        <h3 title={title}>{title}</h3>
        <span className="chart-note" title={note}>
          {note}
        </span>
        {controls}
        {actions && (
          <Menu
            align="end"
            items={exporters}
            trigger={<IconButton icon={Download} size="small" label={`Export ${title}`} />}
          />
        )}
      </div>
      <Legend entries={legend} />
      <div className="chart-body">
        <div
          ref={body}
          className="chart-room"
          role="group"
          aria-label={`${title} chart`}
          tabIndex={0}
        >
          {size && size.width > 0 && size.height > 0 && children(size)}
        </div>
      </div>
      {footer}
    </figure>
  );
}
