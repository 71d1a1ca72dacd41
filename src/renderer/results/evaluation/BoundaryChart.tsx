import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { boundaryChart } from '../../../charts/nodes/boundary';
import type { Boundary } from '../../../engine/inspect/boundary';
import { EmptyState } from '../../ui';
import { Chart, ChartRow, Picker } from '../charts';
import type { ViewProps } from '../kit/view';

export function BoundaryChart({ ask, actions }: ViewProps): ReactNode {
  const [wanted, setWanted] = useState<string[]>([]);
  const [answer, setAnswer] = useState<Boundary | Error>();
  useEffect(() => {
    let isCurrent = true;
    const keep = (reply: Boundary | Error): void => void (isCurrent && setAnswer(reply));
    ask('boundary', { features: wanted }).then(keep, keep);
    return () => void (isCurrent = false);
  }, [ask, wanted]);
  const spec = useMemo(() => answer && 'x' in answer && boundaryChart(answer), [answer]);

  if (!answer) return <EmptyState title="Drawing the boundary…" />;
  if (!spec || !('x' in answer)) {
    return <EmptyState title="No boundary to draw">{(answer as Error).message}</EmptyState>;
  }
  const { features } = answer;
  const axes = [answer.x.name, answer.y.name];
  const choose = (axis: number, name: string): void =>
    setWanted(axes[1 - axis] === name ? axes.toReversed() : axes.with(axis, name));
  const controls = ['Across', 'Up'].map((direction, axis) => (
    <Picker
      key={direction}
      label={`Feature ${direction.toLowerCase()}`}
      prefix={direction}
      names={features}
      value={features.indexOf(axes[axis])}
      onChange={(position) => choose(axis, features[position])}
    />
  ));
  return (
    <ChartRow>
      <Chart spec={spec} actions={actions} controls={controls} />
    </ChartRow>
  );
}
