import type { NodeProps } from '@xyflow/react';
import { memo, type ReactNode } from 'react';
import { formatCount, formatPercent } from '../../charts/format';
import type { NodeOutcome } from '../../engine/runtime/report';
import type { PipelineNode } from '../../shared/pipeline';
import { pluralize } from '../../shared/wording';
import type { StepItem } from '../state/canvas/flow';
import { findSpec, getTitle, writesFile } from '../state/catalogue';
import { useDocument } from '../state/document';
import { findNode } from '../state/graph';
import { getStatus, listProblems, useRun, type Status } from '../state/results';
import { classes, NodeIcon, shortenCounts } from '../ui';
import { Ports } from './Ports';
import { ProblemBadge } from './ProblemBadge';
import { STATUS_WORDS, StatusIcon } from './StatusIcon';

/** When zoomed out, a longer footer needs a smaller font. */
const LONG_FOOT = 17;
/** A footer longer than this also needs rounded counts. */
const LONGEST_FOOT = 20;
const BADGE_LENGTH = 4;

function describeOutcome({ headline, tables }: NodeOutcome): string {
  const rows = Object.values(tables).map((table) => table.rows);
  if (headline || rows.length === 0) return headline ?? STATUS_WORDS.done;
  return rows.length === 1
    ? pluralize(rows[0], 'row')
    : `${rows.map(formatCount).join(' + ')} rows`;
}

function describeStatus(
  node: PipelineNode,
  status: Status,
  outcome?: NodeOutcome,
  share?: number,
): string {
  if (outcome && (status === 'done' || status === 'stale')) return describeOutcome(outcome);
  if (status === 'running' && share !== undefined) return `Running ${formatPercent(share, 0)}`;
  return status === 'ready' && writesFile(node) ? 'Press Run to write' : STATUS_WORDS[status];
}

const Card = memo(function Card({ node }: { node: PipelineNode }): ReactNode {
  const { id, type } = node;
  const check = useRun((state) => state.checks.get(id));
  const outcome = useRun((state) => state.outcomes.get(id));
  const share = useRun((state) => state.running.get(id)?.share);
  const status = useRun((state) => getStatus(state, id));
  const problems = listProblems(check, outcome);
  const hasError = problems.at(0)?.severity === 'error';
  const foot = describeStatus(node, status, outcome, share);
  const badge = problems.length > 0 && !hasError ? BADGE_LENGTH : 0;
  const shownFoot = foot.length + badge > LONGEST_FOOT ? shortenCounts(foot) : foot;
  const isLong = shownFoot.length + badge > LONG_FOOT;
  const line = hasError ? problems[0].message : check?.summary;

  return (
    <>
      <div className={classes('card', node.bypass && 'card-bypassed')} data-status={status}>
        <div className="card-head">
          <NodeIcon spec={findSpec(type)} />
          <span className="card-title">{getTitle(node)}</span>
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

/** A drag moves a draft. The card shows the document's node, so it is not redrawn during the drag. */
export function StepCard({ data }: NodeProps<StepItem>): ReactNode {
  const node = useDocument(({ pipeline }) => findNode(pipeline, data.node.id));
  return <Card node={node ?? data.node} />;
}
