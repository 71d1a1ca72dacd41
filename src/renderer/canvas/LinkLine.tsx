import type { EdgeProps } from '@xyflow/react';
import type { ReactNode } from 'react';
import { linkId } from '../state/graph';
import { own } from '../state/records';
import { isStale, useRun } from '../state/results';
import { classes, formatCount } from '../ui';
import type { LinkEdge } from './flow';
import { useGesture } from './gesture';
import { routeOf } from './link-path';

export function LinkLine(props: EdgeProps<LinkEdge>): ReactNode {
  const { id, data, selected, sourceX, sourceY, targetX, targetY } = props;
  const { from = '', output = '' } = data?.link ?? {};
  const rows = useRun(({ checks, outcomes }) => {
    const outcome = outcomes.get(from);
    return isStale(checks.get(from), outcome) ? undefined : own(outcome?.tables, output)?.rows;
  });
  const isTarget = useGesture(
    ({ spliceInto }) => spliceInto !== undefined && linkId(spliceInto) === id,
  );
  const { path, pointAt } = routeOf([sourceX, sourceY], [targetX, targetY]);
  const [x, y] = pointAt(0.5);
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
      {data?.isNamed && (
        <text x={x} y={y} dy={rows === undefined ? '-0.5em' : '-0.8em'} className="link-text">
          {output}
        </text>
      )}
      {rows !== undefined && (
        <text x={x} y={y} dy="0.35em" className="link-text">
          {formatCount(rows)}
        </text>
      )}
    </g>
  );
}
