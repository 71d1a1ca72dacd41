import type { ReactNode } from 'react';
import { parseSourceId, type Point } from '../shared/pipeline';
import type { Step } from './steps';

const WIDTH = 220;
const HEIGHT = 76;
const MARGIN = 40;

const truncate = (text: string, max: number): string =>
  text.length > max ? `${text.slice(0, max - 1).toWellFormed()}…` : text;

const getPosition = ({ node }: Step): Point => node.at ?? [0, 0];

const isModelPort = (port: string): boolean => port.startsWith('model');

function linkPath(from: Point, to: Point): string {
  const [x1, y1] = [from[0] + WIDTH, from[1] + HEIGHT / 2];
  const [x2, y2] = [to[0], to[1] + HEIGHT / 2];
  if (x2 > x1 || y2 - y1 < HEIGHT) {
    const pull = Math.max(30, (x2 - x1) / 2);
    return `M${x1} ${y1}C${x1 + pull} ${y1} ${x2 - pull} ${y2} ${x2} ${y2}`;
  }
  // A link back to the start of the next band runs along the gap above its target.
  const gap = to[1] - 24;
  return (
    `M${x1} ${y1}h10q10 0 10 10V${gap - 10}q0 10 -10 10` +
    `H${x2 - 14}q-10 0 -10 10V${y2 - 10}q0 10 10 10H${x2}`
  );
}

function Links({ steps }: { steps: Step[] }): ReactNode {
  const places = new Map(steps.map((step) => [step.node.id, getPosition(step)]));
  const links = steps.flatMap((step) =>
    Object.entries(step.node.inputs ?? {}).flatMap(([port, references]) =>
      [references].flat().map((reference) => ({ port, reference, to: getPosition(step) })),
    ),
  );
  // A model link may share its path with a table link, and must not be hidden by it.
  links.sort((a, b) => Number(isModelPort(a.port)) - Number(isModelPort(b.port)));
  return links.map(({ port, reference, to }, i) => {
    const from = places.get(parseSourceId(reference));
    const kind = isModelPort(port) ? 'model' : 'table';
    return (
      from && (
        <g key={i} className={`link-${kind}`}>
          <title>{reference}</title>
          <path className="link-line" d={linkPath(from, to)} markerEnd="url(#arrow)" />
        </g>
      )
    );
  });
}

function Box({ step }: { step: Step }): ReactNode {
  const { anchor, title, summary, figure, outcome } = step;
  const hasWarning = outcome?.problems.some(({ severity }) => severity === 'warning');
  const state =
    outcome?.status === 'done' && hasWarning ? 'warning' : (outcome?.status ?? 'skipped');
  return (
    <a href={`#${anchor}`}>
      <g className="box" data-state={state} transform={`translate(${getPosition(step).join(' ')})`}>
        <rect width={WIDTH} height={HEIGHT} rx={10} />
        <text x={14} y={24} className="box-title">
          {truncate(title, 24)}
        </text>
        <text x={14} y={43} className="box-summary">
          {truncate(summary, 31)}
        </text>
        <text x={14} y={63} className="box-figure">
          {truncate(state === 'warning' ? `⚠ ${figure}` : figure, 29)}
        </text>
      </g>
    </a>
  );
}

/** Every node must have a position. */
export function Graph({ steps }: { steps: Step[] }): ReactNode {
  if (steps.length === 0) return null;
  const [xs, ys] = [0, 1].map((axis) => steps.map((step) => getPosition(step)[axis]));
  const [left, top] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  const width = Math.max(...xs) + WIDTH + MARGIN - left;
  const height = Math.max(...ys) + HEIGHT + MARGIN - top;
  return (
    <nav className="graph" aria-label="Pipeline">
      <svg width={width} viewBox={`${left} ${top} ${width} ${height}`}>
        <marker id="arrow" markerWidth={5} markerHeight={5} refX={5} refY={2.5} orient="auto">
          <path d="M0 0L5 2.5L0 5z" fill="var(--link)" />
        </marker>
        <Links steps={steps} />
        {steps.map((step) => (
          <Box key={step.anchor} step={step} />
        ))}
      </svg>
    </nav>
  );
}
