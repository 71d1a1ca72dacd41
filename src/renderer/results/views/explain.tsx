import type { ReactNode } from 'react';
import { permutationChart } from '../../../charts/nodes/evaluators';
import { dependenceChart, summaryChart } from '../../../charts/nodes/reasons';
import type { ExplainView } from '../../../engine/nodes/evaluate/explain';
import type { ReasonsView } from '../../../engine/nodes/evaluate/explain-reasons';
import { EmptyState } from '../../ui';
import { Chart, ChartRow, Picker, usePosition } from '../charts';
import { useAnswer } from '../kit/use-answer';
import { viewHas, type NodeViews, type ViewProps } from '../kit/view';
import { WhatIfForm } from '../reasons/WhatIfForm';

function Importance({ outcome, actions }: ViewProps): ReactNode {
  return (
    <ChartRow>
      <Chart spec={permutationChart(outcome.view as ExplainView)} actions={actions} />
    </ChartRow>
  );
}

function Contributions({ outcome, actions }: ViewProps): ReactNode {
  const { summaries, isOwnReference } = (outcome.view as ExplainView).reasons as ReasonsView;
  const [position, setPosition] = usePosition(summaries.length);
  const names = summaries.map(({ className = '' }) => className);
  return (
    <ChartRow>
      <Chart
        spec={summaryChart(summaries[position], isOwnReference)}
        actions={actions}
        controls={<Picker label="Class" names={names} value={position} onChange={setPosition} />}
      />
    </ChartRow>
  );
}

function Dependence({ outcome, ask, actions }: ViewProps): ReactNode {
  const { columns } = (outcome.view as ExplainView).reasons as ReasonsView;
  const [position, setPosition] = usePosition(columns.length);
  const { answer, error } = useAnswer(ask, 'dependence', { column: columns[position] });
  const picker = <Picker label="Column" names={columns} value={position} onChange={setPosition} />;
  if (error) {
    return (
      <EmptyState title="No curve to draw">
        {error} {picker}
      </EmptyState>
    );
  }
  if (!answer) return <EmptyState title="Drawing the curve…" />;
  return (
    <ChartRow>
      <Chart spec={dependenceChart(answer)} actions={actions} controls={picker} />
    </ChartRow>
  );
}

const hasColumns = viewHas<ExplainView>(({ reasons }) => reasons?.columns.length);

export const views: NodeViews = {
  types: ['explain'],
  tabs: [
    { title: 'Importance', View: Importance, when: viewHas() },
    {
      title: 'Contributions',
      View: Contributions,
      when: viewHas<ExplainView>(({ reasons }) => reasons),
    },
    { title: 'Dependence', View: Dependence, when: hasColumns },
    { title: 'What if', View: WhatIfForm, when: hasColumns },
  ],
};
