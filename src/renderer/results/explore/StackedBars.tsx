import { useState, type ReactNode } from 'react';
import {
  stackedChart,
  stacksSpec,
  type Stacks,
  type StackScale,
} from '../../../charts/nodes/plots';
import { toRows } from '../../../charts/rows';
import { Select } from '../../ui';
import { Chart } from '../charts';
import type { ViewActions } from '../kit/view';

const SCALES = [
  { value: 'rows', label: 'Rows' },
  { value: 'shares', label: 'Shares' },
] as const;

export function StackedBars({
  stacks,
  actions,
}: {
  stacks: Stacks;
  actions: ViewActions;
}): ReactNode {
  const [scale, setScale] = useState<StackScale>('rows');
  return (
    <Chart
      spec={stackedChart(stacks, scale)}
      rows={() => toRows(stacksSpec(stacks))}
      actions={actions}
      controls={
        <Select<StackScale>
          aria-label={`Scale of ${stacks.title}`}
          options={SCALES}
          value={scale}
          onChange={setScale}
        />
      }
    />
  );
}
