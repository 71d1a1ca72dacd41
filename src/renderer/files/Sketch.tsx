import type { ReactNode } from 'react';
import type { Example } from '../../host/file-protocol';

const [WIDTH, HEIGHT] = [150, 76];
const MARGIN = 60;

/** A pipeline's graph in outline. */
export function Sketch({ nodes, links }: Example['sketch']): ReactNode {
  const [xs, ys] = [nodes.map(({ x }) => x), nodes.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  const [right, bottom] = [Math.max(...xs) + WIDTH + MARGIN, Math.max(...ys) + HEIGHT + MARGIN];
  const curves = links.map(([from, to]) => {
    const [x1, y1] = [xs[from] + WIDTH, ys[from] + HEIGHT / 2];
    const [x2, y2] = [xs[to], ys[to] + HEIGHT / 2];
    const middle = (x1 + x2) / 2;
    return `M${x1} ${y1}C${middle} ${y1} ${middle} ${y2} ${x2} ${y2}`;
  });
  return (
    <svg
      className="start-sketch"
      viewBox={`${left} ${top} ${right - left} ${bottom - top}`}
      aria-hidden
    >
      <path d={curves.join('')} />
      {nodes.map(({ x, y, category }, index) => (
        <rect
          key={index}
          x={x}
          y={y}
          width={WIDTH}
          height={HEIGHT}
          rx={22}
          style={{ fill: `var(--category-${category}, var(--accent))` }}
        />
      ))}
    </svg>
  );
}
