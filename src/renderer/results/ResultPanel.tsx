import { useId, useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react';
import type { NodeSpec } from '../../engine/nodes/catalogue';
import type { PipelineNode } from '../../engine/pipeline/document';
import type { NodeOutcome } from '../../engine/runtime/report';
import { countText } from './figures';
import { OutputGrid } from './grid/OutputGrid';
import { ProblemList, ResultMessage, ViewBoundary } from './ResultMessage';
import type { Ask, NodeViews, ViewActions, ViewProps } from './view';
import './ResultPanel.css';

const modules = import.meta.glob<{ views?: NodeViews | NodeViews[] }>(
  ['./views/*.tsx', '!./views/*.test.tsx'],
  { eager: true },
);
const allViews = Object.values(modules).flatMap(({ views }) => views ?? []);

export interface ResultPanelProps {
  /** The selected node, if there is exactly one. */
  node?: PipelineNode;
  spec?: NodeSpec;
  /** Its latest finished result. */
  outcome?: NodeOutcome;
  /** The node, or one above it, has changed since that result. */
  stale?: boolean;
  running?: { share?: number; partial?: unknown };
  trainer?: PipelineNode;
  ask: Ask;
  actions: ViewActions;
}

interface Tab {
  key: string;
  title: string;
  size?: string;
  content: ReactNode;
}

const viewsOf = (node: PipelineNode): NodeViews[] =>
  allViews.filter(({ types }) => types.includes(node.type));

function tabsOf(props: ViewProps): Tab[] {
  const { node, outcome, ask, actions } = props;
  const own = viewsOf(node)
    .flatMap(({ tabs }) => tabs)
    .filter((tab) => tab.when?.(outcome) ?? true)
    .map(({ title, View }) => ({ key: `view ${title}`, title, content: <View {...props} /> }));
  const grids = Object.entries(outcome.tables).map(([port, table]) => ({
    key: `table ${port}`,
    title: port[0].toUpperCase() + port.slice(1),
    size: `${countText(table.rows)} × ${countText(table.columns.length)}`,
    content: (
      <OutputGrid key={outcome.fingerprint} port={port} table={table} ask={ask} actions={actions} />
    ),
  }));
  return [...own, ...grids];
}

function Placeholder({ node, outcome, running }: ResultPanelProps): ReactElement {
  if (!node) {
    return <ResultMessage title="No node selected">Select one to see its result.</ResultMessage>;
  }
  if (running) return <ResultMessage title="Running…" />;
  if (!outcome) {
    return <ResultMessage title="No result yet">Run the pipeline to see it here.</ResultMessage>;
  }
  const titles = { failed: 'This node failed', skipped: 'This node did not run', done: 'Done' };
  return (
    <ResultMessage title={titles[outcome.status]} tone={outcome.status}>
      {outcome.status === 'done' && (outcome.headline ?? 'This node has nothing more to show.')}
      {outcome.status === 'skipped' &&
        outcome.problems.length === 0 &&
        'A node above it has an error, or the run was stopped.'}
      <ProblemList problems={outcome.problems} />
    </ResultMessage>
  );
}

interface TabListProps {
  id: string;
  tabs: Tab[];
  shown: Tab;
  onChoose(tab: Tab): void;
}

function TabList({ id, tabs, shown, onChoose }: TabListProps): ReactElement {
  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const at = tabs.indexOf(shown);
    const targets: Partial<Record<string, number>> = {
      ArrowLeft: (at || tabs.length) - 1,
      ArrowRight: (at + 1) % tabs.length,
      Home: 0,
      End: tabs.length - 1,
    };
    const target = targets[event.key];
    if (target === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    onChoose(tabs[target]);
    event.currentTarget.querySelectorAll('button')[target].focus();
  }
  return (
    <div className="result-tabs" role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
      {tabs.map((tab) => (
        <button
          key={tab.key}
          type="button"
          role="tab"
          aria-selected={tab === shown}
          aria-controls={id}
          tabIndex={tab === shown ? 0 : -1}
          onClick={() => onChoose(tab)}
        >
          {tab.title} {tab.size && <span className="result-tab-size">{tab.size}</span>}
        </button>
      ))}
    </div>
  );
}

/** The selected node's own views, then a grid for each of its output tables. */
export function ResultPanel(props: ResultPanelProps): ReactElement {
  const { node, spec, outcome, stale, running, trainer, ask, actions } = props;
  const id = useId();
  const [chosen, setChosen] = useState<ReadonlyMap<string, string>>(new Map());

  const Running = node && viewsOf(node).find((views) => views.Running)?.Running;
  const live = Running && running?.partial !== undefined && <Running partial={running.partial} />;
  const hasResult = node && outcome?.status === 'done' && !live;
  const tabs = hasResult ? tabsOf({ node, outcome, trainer, ask, actions }) : [];
  const shown = tabs.find(({ key }) => node && key === chosen.get(node.id)) ?? tabs.at(0);
  const progress = running?.share ? ` ${Math.round(running.share * 100)}%` : '…';

  return (
    <section className="result-panel" aria-label="Result" aria-busy={Boolean(running)}>
      {node && (
        <div className="result-bar">
          <h2>{node.title ?? spec?.title ?? node.type}</h2>
          {shown && (
            <TabList
              id={id}
              tabs={tabs}
              shown={shown}
              onChoose={({ key }) => setChosen(new Map(chosen).set(node.id, key))}
            />
          )}
          {running && <span className="result-state">Running{progress}</span>}
          {!running && stale && outcome && (
            <span
              className="result-state is-stale"
              title="The pipeline has changed since this run."
            >
              Out of date
            </span>
          )}
          {running && <progress aria-label="Progress" value={running.share || undefined} />}
        </div>
      )}
      <div
        id={id}
        className="result-body"
        role={shown ? 'tabpanel' : 'group'}
        aria-label={shown?.title ?? 'Status'}
        tabIndex={0}
      >
        <ViewBoundary key={`${node?.id} ${shown?.key}`} resetOn={outcome}>
          {live || shown?.content || <Placeholder {...props} />}
        </ViewBoundary>
      </div>
    </section>
  );
}
