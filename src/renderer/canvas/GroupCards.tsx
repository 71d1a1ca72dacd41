import { Handle, Position, type NodeProps } from '@xyflow/react';
import { ChevronDown, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PipelineGroup } from '../../shared/pipeline';
import { pluralize } from '../../shared/wording';
import type { GroupItem } from '../state/canvas/flow';
import { edit } from '../state/document';
import { updateGroup } from '../state/edits/annotations';
import { useProblems } from '../state/problems';
import { getStatus, useRun, type Status } from '../state/results';
import { IconButton } from '../ui';
import { ProblemBadge } from './ProblemBadge';
import { STATUS_WORDS, StatusIcon } from './StatusIcon';

/** A group has the first of these that any of its nodes has. */
const PRECEDENCE: Status[] = ['running', 'error', 'unfinished', 'stale', 'blocked', 'ready'];

export function toggleGroup({ id, collapsed }: PipelineGroup): void {
  const change = { collapsed: !collapsed || undefined };
  edit(collapsed ? 'Expand group' : 'Collapse group', (pipeline) =>
    updateGroup(pipeline, id, change),
  );
}

function Heading({ group }: { group: PipelineGroup }): ReactNode {
  return (
    <>
      <IconButton
        className="nodrag"
        size="small"
        tabIndex={-1}
        icon={group.collapsed ? ChevronRight : ChevronDown}
        label={`${group.collapsed ? 'Expand' : 'Collapse'} ${group.title}`}
        onClick={() => toggleGroup(group)}
      />
      <span className="card-title">{group.title}</span>
    </>
  );
}

export function GroupFrame({ data: { group } }: NodeProps<GroupItem>): ReactNode {
  return (
    <div className="group-frame">
      <div className="group-heading">
        <Heading group={group} />
      </div>
    </div>
  );
}

export function CollapsedGroup({ data: { group } }: NodeProps<GroupItem>): ReactNode {
  const problems = useProblems(group.nodes);
  const status = useRun(
    (state) =>
      PRECEDENCE.find((each) => group.nodes.some((id) => getStatus(state, id) === each)) ?? 'done',
  );
  return (
    <>
      <div
        className="card card-stack"
        data-status={status}
        onDoubleClick={() => toggleGroup(group)}
      >
        <div className="card-head">
          <Heading group={group} />
        </div>
        <div className="card-line truncate">
          {problems.at(0)?.message ?? pluralize(group.nodes.length, 'node')}
        </div>
        <div className="card-foot">
          <StatusIcon status={status} />
          <span className="card-figure truncate">{STATUS_WORDS[status]}</span>
          <ProblemBadge problems={problems} />
        </div>
      </div>
      <Handle
        type="target"
        position={Position.Left}
        className="port port-linked"
        isConnectable={false}
      />
      <Handle
        type="source"
        position={Position.Right}
        className="port port-linked"
        isConnectable={false}
      />
    </>
  );
}
