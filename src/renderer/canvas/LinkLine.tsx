import type { EdgeProps } from '@xyflow/react';
import type { ReactNode } from 'react';
import { formatCount } from '../../charts/format';
import { ownValue } from '../../shared/json';
import type { LinkEdge } from '../state/canvas/flow';
import { useGesture } from '../state/canvas/gesture';
import { buildRoute } from '../state/canvas/link-path';
import { NODE_WIDTH } from '../state/geometry';
import { linkId } from '../state/graph';
import { isStale, useRun } from '../state/results';
import { classes, shortenCounts } from '../ui';

const LINE_HEIGHT = 1.15;

/** Between two cards there is room for five digits. */
function formatRows(rows: number): string {
  return rows < 100_000 ? formatCount(rows) : shortenCounts(formatCount(rows));
}

export function LinkLine(props: EdgeProps<LinkEdge>): ReactNode {
  const { id, data, selected, sourceX, sourceY, targetX, targetY } = props;
  const { from = '', output = '' } = data?.link ?? {};
  const rows = useRun(({ checks, outcomes }) => {
    const outcome = outcomes.get(from);
    return isStale(checks.get(from), outcome) ? undefined : ownValue(outcome?.tables, output)?.rows;
  });
  const isTarget = useGesture(
    ({ spliceInto }) => spliceInto !== undefined && linkId(spliceInto) === id,
  );
  const { path, labelAt } = buildRoute([sourceX, sourceY], [targetX, targetY], data?.detour);
  const words = [data?.isNamed ? output : '', rows === undefined ? '' : formatRows(rows)].filter(
    Boolean,
  );
  // Lanes are close together, so a label there has one line.
  const lines =
    data?.detour && Math.abs(targetX - sourceX) > NODE_WIDTH / 2 ? [words.join(' ')] : words;
  const [x, y] = labelAt;
  return (
    <g
      className={classes(
        'link',
        `link-${data?.kind}`,
        selected && 'link-selected',
        isTarget && 'link-target',
      )}
    >
      <path d={path} className="link-line" />
      <path d={path} className="link-reach" />
      {!data?.detour?.isUnlabelled &&
        lines.map((line, index) => (
          <text
            key={index}
            x={x}
            y={y}
            dy={`${0.35 + (index + 1 - lines.length) * LINE_HEIGHT}em`}
            className="link-text"
          >
            {line}
          </text>
        ))}
    </g>
  );
}
