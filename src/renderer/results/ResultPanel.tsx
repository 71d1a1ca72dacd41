import {
  CircleCheck,
  CircleSlash,
  CircleX,
  Hourglass,
  MousePointerClick,
  Play,
} from 'lucide-react';
import { useState, type ReactElement, type ReactNode } from 'react';
import { matchesNode, type NodeKind } from '../../charts/figures';
import { formatCount } from '../../charts/format';
import { buildFigures, findEmbeddedResult } from '../../charts/nodes';
import type { NodeOutcome } from '../../engine/runtime/report';
import type { NodeSpec } from '../../engine/service/catalogue';
import type { PipelineNode } from '../../shared/pipeline';
import type { Fix } from '../../shared/problems';
import { Button, EmptyState, ProblemList, Tabs } from '../ui';
import { FigureWall } from './charts';
import { GridTools } from './grid/GridTools';
import { OutputGrid } from './grid/OutputGrid';
import type { Ask, NodeViews, ViewActions, ViewProps } from './kit/view';
import { ViewBoundary } from './ViewBoundary';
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
  /** The names of the columns that come into the node. */
  given?: string[];
  /** For an evaluator: what Explain says drives the same model. */
  drivers?: string;
  /** The node above whose error keeps this one from running. */
  blocker?: { title: string; show(): void };
  onFix?(fix: Fix): void;
  ask: Ask;
  actions: ViewActions;
}

interface Tab {
  key: string;
  title: string;
  size?: string;
  /** For a grid: the output that it shows. */
  port?: string;
  content: ReactNode;
}

const ENDINGS = {
  done: { icon: CircleCheck, title: 'Done' },
  failed: { icon: CircleX, title: 'This node failed' },
  skipped: { icon: CircleSlash, title: 'This node did not run' },
};

function tabTitle({ key, title, size }: Tab): { id: string; title: ReactNode } {
  return {
    id: key,
    title: (
      <>
        {title} {size && <span className="result-tab-size">{size}</span>}
      </>
    ),
  };
}

const findViews = (spec: NodeKind | undefined): NodeViews[] =>
  allViews.filter((views) => spec && matchesNode(views, spec));

function buildViewTabs(spec: NodeKind | undefined, props: ViewProps): Tab[] {
  const tabs = findViews(spec).flatMap((views) => views.tabs);
  if (tabs.length > 0) {
    return tabs
      .filter((tab) => tab.when?.(props.outcome) ?? true)
      .map(({ title, View }) => ({ key: `view ${title}`, title, content: <View {...props} /> }));
  }
  const { figures } = buildFigures(spec, props.outcome);
  const content = <FigureWall figures={figures} actions={props.actions} />;
  return figures.length > 0 ? [{ key: 'figures', title: 'Charts', content }] : [];
}

function buildEmbeddedTabs(spec: NodeKind | undefined, props: ViewProps): Tab[] {
  const embedded = findEmbeddedResult(spec, props.outcome);
  if (!embedded) return [];
  const { title, node, view, result } = embedded;
  return buildViewTabs(node, { ...props, outcome: { ...props.outcome, view, result } }).map(
    (tab) => ({ ...tab, key: `${title} ${tab.key}`, title: `${title}: ${tab.title}` }),
  );
}

function buildTabs(
  spec: NodeSpec | undefined,
  props: ViewProps,
  search: string,
  given?: string[],
): Tab[] {
  const { outcome, ask, actions } = props;
  const grids = Object.entries(outcome.tables).map(([port, table]) => ({
    key: `table ${port}`,
    port,
    title: port[0].toUpperCase() + port.slice(1),
    size: `${formatCount(table.rows)} × ${formatCount(table.columns.length)}`,
    content: (
      <OutputGrid key={outcome.fingerprint} {...{ port, table, given, search, ask, actions }} />
    ),
  }));
  return [...buildViewTabs(spec, props), ...buildEmbeddedTabs(spec, props), ...grids];
}

function Placeholder({ node, outcome, running, blocker, onFix }: ResultPanelProps): ReactElement {
  if (!node) {
    return (
      <EmptyState icon={MousePointerClick} title="No node selected">
        Select one to see its rows and charts.
      </EmptyState>
    );
  }
  if (running) return <EmptyState icon={Hourglass} title="Running…" />;
  if (blocker && outcome?.status !== 'done') {
    return (
      <EmptyState {...ENDINGS.skipped}>
        <p>It is waiting for {blocker.title}, which needs attention.</p>
        <Button size="small" onClick={blocker.show}>
          Go to {blocker.title}
        </Button>
      </EmptyState>
    );
  }
  if (!outcome) {
    return (
      <EmptyState icon={Play} title="No result yet">
        Run the pipeline to see it here.
      </EmptyState>
    );
  }
  const { status, headline, problems } = outcome;
  return (
    <div className="result-ending">
      <EmptyState {...ENDINGS[status]}>
        {status === 'done' && <p>{headline ?? 'This node has nothing more to show.'}</p>}
        {status === 'skipped' && problems.length === 0 && (
          <p>A node above it has an error, or the run was stopped.</p>
        )}
        <ProblemList problems={problems} onFix={onFix} />
      </EmptyState>
    </div>
  );
}

/** The selected node's own views, then a grid for each of its output tables. */
export function ResultPanel(props: ResultPanelProps): ReactElement {
  const { node, spec, outcome, stale, running, trainer, ask, actions } = props;
  const [chosen, setChosen] = useState<ReadonlyMap<string, string>>(new Map());
  const [typed, setTyped] = useState({ node: node?.id, text: '' });
  if (typed.node !== node?.id) setTyped({ node: node?.id, text: '' });
  const search = typed.text;

  const Running = findViews(spec).find((views) => views.Running)?.Running;
  const live = Running && running?.partial !== undefined && <Running partial={running.partial} />;
  const hasResult = node && outcome?.status === 'done' && !live;
  const tabs = hasResult
    ? buildTabs(spec, { node, outcome, isStale: stale, trainer, ask, actions }, search, props.given)
    : [];
  const shown = tabs.find(({ key }) => node && key === chosen.get(node.id)) ?? tabs.at(0);
  const verdict =
    shown && shown === tabs[0] ? (outcome?.result.verdict ?? outcome?.result.drivers) : undefined;
  const progress = running?.share ? ` ${Math.round(running.share * 100)}%` : '…';

  return (
    <section className="result-panel" aria-label="Result" aria-busy={Boolean(running)}>
      {node && (
        <div className="result-bar">
          <h2>{node.title ?? spec?.title ?? node.type}</h2>
          {shown && (
            <Tabs
              label="Views"
              tabs={tabs.map(tabTitle)}
              value={shown.key}
              onChange={(key) => setChosen(new Map(chosen).set(node.id, key))}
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
          {shown?.port && (
            <GridTools
              search={search}
              onSearch={(text) => setTyped({ node: node.id, text })}
              onExport={() => actions.exportTable(shown.port as string)}
            />
          )}
          {running && <progress aria-label="Progress" value={running.share || undefined} />}
        </div>
      )}
      {typeof verdict === 'string' && (
        <p className="result-verdict">
          {verdict} {props.drivers}
        </p>
      )}
      <div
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
