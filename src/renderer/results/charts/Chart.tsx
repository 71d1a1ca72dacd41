import type { ReactNode } from 'react';
import { Bars } from '../../../charts/draw/Bars';
import { describeDrawing } from '../../../charts/draw/Drawing';
import { Plot } from '../../../charts/draw/Plot';
import type { Rows } from '../../../charts/rows';
import type { ChartSpec, Point } from '../../../charts/spec';
import { ChartCard, type CardOptions } from './ChartCard';
import { HoveredBar } from './HoveredBar';
import { NearestPoint } from './NearestPoint';

interface ChartProps extends CardOptions {
  spec: ChartSpec;
  /** A click near a point of a plot. */
  onPick?(point: Point): void;
  /** The data for the CSV file, where that is not what is drawn. */
  rows?(): Rows;
}

export function Chart({ spec, onPick, ...options }: ChartProps): ReactNode {
  return (
    <ChartCard {...describeDrawing(spec)} {...options}>
      {(size) =>
        spec.kind === 'bars' ? (
          <Bars
            spec={spec}
            overlay={(frame) => <HoveredBar axis={spec.value} {...frame} />}
            {...size}
          />
        ) : (
          <Plot
            spec={spec}
            overlay={(frame) => <NearestPoint spec={spec} onPick={onPick} {...frame} />}
            {...size}
          />
        )
      }
    </ChartCard>
  );
}

/** Cards side by side, as high as the panel. */
export function ChartRow({ children }: { children: ReactNode }): ReactNode {
  return <div className="chart-row">{children}</div>;
}
