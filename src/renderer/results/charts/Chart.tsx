import type { ReactNode } from 'react';
import { legendOf, noteOf } from '../specs/geometry';
import { rowsOf } from '../specs/rows';
import type { ChartSpec, Point } from '../specs/spec';
import { Bars } from './Bars';
import { ChartCard, type CardOptions } from './ChartCard';
import { Plot } from './Plot';

interface ChartProps extends CardOptions {
  spec: ChartSpec;
  /** A click near a point of a plot. */
  onPick?(point: Point): void;
}

export function Chart({ spec, onPick, ...options }: ChartProps): ReactNode {
  return (
    <ChartCard
      {...options}
      title={spec.title}
      note={noteOf(spec)}
      legend={legendOf(spec)}
      rows={() => rowsOf(spec)}
    >
      {(size) =>
        spec.kind === 'bars' ? (
          <Bars spec={spec} {...size} />
        ) : (
          <Plot spec={spec} onPick={onPick} {...size} />
        )
      }
    </ChartCard>
  );
}

/** Cards side by side, as high as the panel. */
export function ChartRow({ children }: { children: ReactNode }): ReactNode {
  return <div className="chart-row">{children}</div>;
}
