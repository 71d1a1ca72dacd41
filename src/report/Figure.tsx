import type { ReactNode } from 'react';
import { describeDrawing, Drawing } from '../charts/draw/Drawing';
import { FigureTable } from '../charts/draw/FigureTable';
import { Legend } from '../charts/draw/Legend';
import type { FigureSpec } from '../charts/figures';

const SIZES = {
  plot: { width: 490, height: 290 },
  // A bar chart grows to fit its bars.
  bars: { width: 490, height: 0 },
  matrix: { width: 490, height: 230 },
  tree: { width: 1000, height: 260 },
};
const MAX_NARROW_COLUMNS = 5;

export function Figure({ spec }: { spec: FigureSpec }): ReactNode {
  const isTable = spec.kind === 'table';
  const { title, note, legend = [] } = isTable ? { title: spec.title } : describeDrawing(spec);
  const isWide = isTable ? spec.header.length > MAX_NARROW_COLUMNS : spec.kind === 'tree';
  return (
    <figure className={isWide ? 'wide' : undefined}>
      <figcaption>
        <strong>{title}</strong> <span className="muted">{note}</span>
      </figcaption>
      <Legend entries={legend} />
      <div className="drawing">
        {isTable ? <FigureTable spec={spec} /> : <Drawing spec={spec} {...SIZES[spec.kind]} />}
      </div>
    </figure>
  );
}
