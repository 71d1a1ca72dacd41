import { useState, type ComponentType, type ReactNode } from 'react';
import {
  loadingsSpec,
  scoresSpec,
  varianceSpec,
  weightsSpec,
  type Components,
  type Selection,
} from '../../../charts/nodes/steps';
import type { Scalar } from '../../../engine/table/types';
import { pluralize } from '../../../shared/wording';
import { SearchInput, Select } from '../../ui';
import { Chart, ChartRow } from '../charts';
import { FactTable, type Fact } from '../explore/FactTable';
import { NumberedNames } from '../explore/NumberedNames';
import type { NodeViews, ViewProps } from '../kit/view';

const MAX_LEVELS = 60;
const MAX_SLOTS = 600;

function keyFact<Value>(title: string): Fact<[string, Value]> {
  return { title, value: ([name]) => name };
}

function Fills({ outcome, actions }: ViewProps): ReactNode {
  const fills = Object.entries(outcome.result.fills as Record<string, Scalar>);
  return (
    <FactTable
      title="Fill values"
      note="New rows are filled with the same values"
      rows={fills}
      facts={[keyFact<Scalar>('Column'), { title: 'Fill value', value: ([, fill]) => fill }]}
      actions={actions}
    />
  );
}

function Levels({ outcome, actions }: ViewProps): ReactNode {
  const facts: Fact<[string, string[]]>[] = [
    keyFact('Column'),
    { title: 'Count', value: ([, names]) => names.length, isNumber: true },
    {
      title: 'Levels, in the order of their codes',
      value: ([, names]) => names.join(', '),
      show: ([, names]) => <NumberedNames names={names} max={MAX_LEVELS} />,
    },
  ];
  const rows = Object.entries(outcome.result.levels as Record<string, string[]>);
  return <FactTable title="Levels" rows={rows} facts={facts} actions={actions} />;
}

function Slots({ outcome }: ViewProps): ReactNode {
  const slots = outcome.result.slots as string[];
  const [query, setQuery] = useState('');
  return (
    <div className="chart-card fact-card">
      <div className="chart-heading">
        <h3>{pluralize(slots.length, 'feature')}</h3>
        <span className="chart-note">in the order of the vector’s slots</span>
        <SearchInput
          label="Find a feature"
          value={query}
          onChange={(event) => setQuery(event.target.value)}
        />
      </div>
      <div className="fact-room" role="group" aria-label="Features" tabIndex={0}>
        <NumberedNames names={slots} max={MAX_SLOTS} query={query} />
      </div>
    </div>
  );
}

function Buckets({ outcome, actions }: ViewProps): ReactNode {
  const splits = outcome.result.splits as (number | null)[];
  const edge = (title: string, step: number, open: string): Fact<number> => ({
    title,
    value: (code) => splits[code + step],
    show: (code) => splits[code + step] ?? open,
  });
  return (
    <FactTable
      title="Buckets"
      note="Each bucket includes its lower bound; the last also includes its upper bound"
      rows={[...splits.slice(1).keys()]}
      facts={[
        { title: 'Code', value: (code) => code },
        edge('From', 0, '−∞'),
        edge('Up to', 1, '∞'),
      ]}
      actions={actions}
    />
  );
}

function Scores({ outcome, actions }: ViewProps): ReactNode {
  return <Chart spec={scoresSpec(outcome.result as unknown as Selection)} actions={actions} />;
}

function Variance({ outcome, actions }: ViewProps): ReactNode {
  const result = outcome.result as unknown as Components;
  const { components = [] } = result;
  const [chosen, choose] = useState('0');
  const shown = Math.min(Number(chosen), components.length - 1);
  const options = components.map((_, i) => ({ value: String(i), label: `Component ${i + 1}` }));
  return (
    <ChartRow>
      <Chart spec={varianceSpec(result)} actions={actions} />
      {shown >= 0 && (
        <Chart
          spec={loadingsSpec(components[shown])}
          actions={actions}
          controls={
            <Select
              aria-label="Component"
              options={options}
              value={String(shown)}
              onChange={choose}
            />
          }
        />
      )}
    </ChartRow>
  );
}

function Weights({ outcome, actions }: ViewProps): ReactNode {
  const weights = outcome.result.weights as Record<string, number>;
  return (
    <ChartRow>
      <Chart spec={weightsSpec(weights)} actions={actions} />
      <FactTable
        title="Weights"
        rows={Object.entries(weights)}
        facts={[
          keyFact<number>('Class'),
          { title: 'Weight', value: ([, weight]) => weight, isNumber: true },
        ]}
        actions={actions}
      />
    </ChartRow>
  );
}

/** A tab for the nodes whose `result` has this field; a bypassed node has none. */
function tab(
  types: string[],
  field: string,
  title: string,
  View: ComponentType<ViewProps>,
): NodeViews {
  return { types, tabs: [{ title, View, when: ({ result }) => field in result }] };
}

export const views: NodeViews[] = [
  tab(['impute', 'number-features'], 'fills', 'Fills', Fills),
  tab(['string-indexer', 'one-hot', 'category-features'], 'levels', 'Levels', Levels),
  tab(['assemble', 'formula', 'prepare', 'text-features'], 'slots', 'Features', Slots),
  tab(['bucketize'], 'splits', 'Buckets', Buckets),
  tab(['select-features'], 'scores', 'Scores', Scores),
  tab(['pca'], 'explainedVariance', 'Variance', Variance),
  tab(['class-weights'], 'weights', 'Weights', Weights),
];
