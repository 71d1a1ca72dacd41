import { Check } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { formatCount } from '../../../charts/format';
import {
  axisName,
  candidateChart,
  candidateTable,
  firstAxisKey,
  formatSetting,
  rankCandidates,
  stabilityChart,
} from '../../../charts/nodes/tune';
import type { TuneProgress, TuneView } from '../../../engine/tuning/tune-view';
import { pluralize } from '../../../shared/wording';
import { Button, toast } from '../../ui';
import { Chart, ChartRow, Figures, Picker } from '../charts';
import { viewHas, type NodeViews, type ViewActions, type ViewProps } from '../kit/view';

/** A table of many settings is this much wider than its chart. */
const WIDE_TABLE = 1.5;

interface SearchProps {
  search: TuneProgress;
  actions?: ViewActions;
  /** The bar above the table. */
  children: ReactNode;
}

function Search({ search, actions, children }: SearchProps): ReactNode {
  const keys = [undefined, ...search.axes.map(({ key }) => key)];
  const [key, setKey] = useState(firstAxisKey(search));
  const names = ['rank', ...search.axes.map((axis) => axisName(search, axis))];
  const controls = (
    <Picker
      label="Horizontal axis"
      names={names.map((name) => `By ${name}`)}
      value={Math.max(0, keys.indexOf(key))}
      onChange={(position) => setKey(keys[position])}
    />
  );
  return (
    <ChartRow>
      <div className="result-stack" style={{ flexGrow: search.axes.length > 2 ? WIDE_TABLE : 1 }}>
        <div className="result-toolbar">{children}</div>
        <Figures spec={candidateTable(search)} actions={actions} />
      </div>
      <Chart spec={candidateChart(search, key)} actions={actions} controls={controls} />
    </ChartRow>
  );
}

function Candidates({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as TuneView;
  const [winner] = rankCandidates(view);

  function applyWinner(): void {
    const changes = view.axes.map(({ node, param, key }) => ({
      node,
      param,
      value: winner.params[key],
    }));
    actions.setParams(changes);
    toast(
      `Set ${view.axes.map((axis) => `${axisName(view, axis)} to ${formatSetting(winner.params[axis.key])}`).join('; ')}.`,
    );
  }

  return (
    <Search search={view} actions={actions}>
      <span className="truncate">
        <strong>{pluralize(view.total, 'candidate')}</strong>,{' '}
        {pluralize(winner.folds.length, 'fold')}
      </span>
      {view.axes.length > 0 && (
        <Button size="small" variant="primary" icon={Check} onClick={applyWinner}>
          Apply the winner
        </Button>
      )}
    </Search>
  );
}

function Stability({ outcome, actions }: ViewProps): ReactNode {
  const { stability } = outcome.view as TuneView;
  return (
    <ChartRow>{stability && <Chart spec={stabilityChart(stability)} actions={actions} />}</ChartRow>
  );
}

function Running({ partial }: { partial: unknown }): ReactNode {
  const search = partial as TuneProgress;
  return (
    <Search search={search}>
      <span className="truncate">
        <strong>{formatCount(search.candidates.length)}</strong> of{' '}
        {pluralize(search.total, 'candidate')} finished
      </span>
    </Search>
  );
}

export const views: NodeViews = {
  types: ['tune'],
  tabs: [
    { title: 'Candidates', View: Candidates, when: viewHas() },
    { title: 'Stability', View: Stability, when: viewHas<TuneView>(({ stability }) => stability) },
  ],
  Running,
};
