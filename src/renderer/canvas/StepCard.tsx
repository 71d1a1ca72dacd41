import type { NodeProps } from '@xyflow/react';
import { memo, type ReactNode } from 'react';
import type { NodeOutcome } from '../../engine/runtime/report';
import type { PipelineNode } from '../../shared/pipeline';
import { NodeIcon } from '../palette/NodeIcon';
import { titleOf, writesFile } from '../state/catalogue';
import { useDocument } from '../state/document';
import { findNode } from '../state/graph';
import { problemsOf, statusOf, useRun, type Status } from '../state/results';
import { classes, counted, formatCount, formatPercent, withShortCounts } from '../ui';
import type { StepItem } from './flow';
import { Ports } from './Ports';
import { ProblemBadge } from './ProblemBadge';
import { STATUS_WORDS, StatusIcon } from './StatusIcon';

/** From afar, more characters than this fit only in smaller type. */
const LONG_FOOT = 17;
/** And more than this only with rounded counts. */
const LONGEST_FOOT = 20;
const BADGE_LENGTH = 4;

function figureOf({ headline, tables }: NodeOutcome): string {
  const rows = Object.values(tables).map((table) => table.rows);
  if (headline || rows.length === 0) return headline ?? STATUS_WORDS.done;
  return rows.length === 1 ? counted(rows[0], 'row') : `${rows.map(formatCount).join(' + ')} rows`;
}

function footOf(node: PipelineNode, status: Status, outcome?: NodeOutcome, share?: number): string {
  if (outcome && (status === 'done' || status === 'stale')) return figureOf(outcome);
  if (status === 'running' && share !== undefined) return `Running ${formatPercent(share, 0)}`;
  return status === 'ready' && writesFile(node) ? 'Press Run to write' : STATUS_WORDS[status];
}

const Card = memo(function Card({ node }: { node: PipelineNode }): ReactNode {
  const { id, type } = node;
  const check = useRun((state) => state.checks.get(id));
  const outcome = useRun((state) => state.outcomes.get(id));
  const share = useRun((state) => state.running.get(id)?.share);
  const status = useRun((state) => statusOf(state, id));
  const problems = problemsOf(check, outcome);
  const hasError = problems.at(0)?.severity === 'error';
  const foot = footOf(node, status, outcome, share);
  const badge = problems.length > 0 && !hasError ? BADGE_LENGTH : 0;
  const shownFoot = foot.length + badge > LONGEST_FOOT ? withShortCounts(foot) : foot;
  const isLong = shownFoot.length + badge > LONG_FOOT;
  const line = hasError ? problems[0].message : check?.summary;

  return (
    <>
      <div className={classes('card', node.bypass && 'card-bypassed')} data-status={status}>
        <div className="card-head">
          <NodeIcon type={type} />
          <span className="card-title">{titleOf(node)}</span>
        </div>
        <div className="card-line truncate" title={line}>
          {line}
        </div>
        <div className="card-foot" title={STATUS_WORDS[status]}>
          <StatusIcon status={status} />
          <span className="card-figure truncate" title={foot} data-long={isLong || undefined}>
            {shownFoot}
          </span>
          {status === 'stale' && <span className="card-tag">stale</span>}
          {!hasError && <ProblemBadge problems={problems} />}
        </div>
        {share !== undefined && <div className="card-progress" style={{ scale: `${share} 1` }} />}
      </div>
      <Ports node={id} type={type} side="inputs" />
      <Ports node={id} type={type} side="outputs" />
    </>
  );
});

/** A drag moves a draft. The card shows the document's node, and so is not drawn again on the way. */
export function StepCard({ data }: NodeProps<StepItem>): ReactNode {
  const node = useDocument(({ pipeline }) => findNode(pipeline, data.node.id));
  return <Card node={node ?? data.node} />;
}
