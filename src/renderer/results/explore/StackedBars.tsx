import { useState, type ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { formatCount, Select } from '../../ui';
import {
  AXIS,
  ChartCard,
  ChartTooltip,
  GRID,
  MARGIN,
  seriesColor,
  TICK,
  type Size,
} from '../charts';
import { shareText } from '../figures';
import { BAR_PITCH, barsLayout, shortened } from '../specs/geometry';
import { stacksSpec, type Stacks } from '../specs/plots';
import { rowsOf } from '../specs/rows';
import type { ViewActions } from '../view';

const MODES = [
  { value: 'rows', label: 'Rows' },
  { value: 'shares', label: 'Shares' },
] as const;
const RULER_HEIGHT = 20;
const WIDEST_PITCH = 40;

type Mode = (typeof MODES)[number]['value'];

function StackTooltip({ stacks, at }: { stacks: Stacks; at: number }): ReactNode {
  const notes = stacks.classes.map((name, color): [string, string] => {
    const count = stacks.counts[color][at];
    return [name, `${formatCount(count)} (${shareText(count, stacks.totals[at])})`];
  });
  return <ChartTooltip title={stacks.labels[at]} notes={notes} />;
}

function Drawing({
  stacks,
  mode,
  width,
  height,
}: Size & { stacks: Stacks; mode: Mode }): ReactNode {
  const { labels, classes, counts, totals } = stacks;
  const spec = stacksSpec(stacks);
  if (mode === 'shares') spec.value = { label: 'Share', format: 'percent', domain: [0, 1] };
  const { ruler, nameWidth, nameLength } = barsLayout(spec, width);
  const pitch = Math.max(
    BAR_PITCH,
    Math.min(WIDEST_PITCH, (height - RULER_HEIGHT) / labels.length),
  );
  return (
    <BarChart
      data={labels.map((_, at) => ({ at }))}
      layout="vertical"
      accessibilityLayer={false}
      margin={{ ...MARGIN, top: 0, right: 20 }}
      height={Math.floor(RULER_HEIGHT + pitch * labels.length)}
      width={width}
      barCategoryGap="16%"
    >
      <CartesianGrid {...GRID} horizontal={false} />
      <XAxis
        {...AXIS}
        type="number"
        height={RULER_HEIGHT}
        orientation="top"
        ticks={ruler.ticks}
        domain={ruler.domain}
        tickFormatter={ruler.text}
        allowDataOverflow
      />
      <YAxis
        dataKey="at"
        type="category"
        interval={0}
        width={nameWidth}
        tickLine={false}
        stroke={AXIS.stroke}
        tick={({ x, y, index }) => (
          <text {...TICK} fill="var(--text)" textAnchor="end" x={x} y={y} dy="0.35em">
            {shortened(labels[index] ?? '', nameLength)}
          </text>
        )}
      />
      <Tooltip
        content={({ active, label }) =>
          active &&
          Number(label) < labels.length && <StackTooltip stacks={stacks} at={Number(label)} />
        }
        cursor={{ fill: 'var(--surface-hover)' }}
        isAnimationActive={false}
      />
      {classes.map((name, color) => (
        <Bar
          key={name}
          stackId="classes"
          dataKey={({ at }: { at: number }) =>
            counts[color][at] / (mode === 'shares' ? totals[at] : 1)
          }
          fill={seriesColor(color)}
          isAnimationActive={false}
        />
      ))}
    </BarChart>
  );
}

/** A bar for each label, divided by class, in rows or in shares of the bar. */
export function StackedBars({
  stacks,
  actions,
}: {
  stacks: Stacks;
  actions: ViewActions;
}): ReactNode {
  const [mode, setMode] = useState<Mode>('rows');
  return (
    <ChartCard
      title={stacks.title}
      note={stacks.note}
      legend={stacks.classes.map((name, color) => ({ name, color }))}
      rows={() => rowsOf(stacksSpec(stacks))}
      actions={actions}
      controls={
        <Select<Mode>
          aria-label={`Scale of ${stacks.title}`}
          options={MODES}
          value={mode}
          onChange={setMode}
        />
      }
    >
      {(size) => <Drawing stacks={stacks} mode={mode} {...size} />}
    </ChartCard>
  );
}
