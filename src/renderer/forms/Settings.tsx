import type { KeyboardEvent, ReactNode } from 'react';
import { pluralize } from '../../shared/wording';
import { focusCanvas } from '../state/canvas/viewport';
import { menuEntries } from '../state/commands';
import { edit, endMerging, useDocument } from '../state/document';
import { updateGroup } from '../state/edits/annotations';
import { findNode } from '../state/graph';
import { Button, PlainField, TextInput } from '../ui';
import { NodeForm } from './NodeForm';
import { PipelineForm, ProblemsByNode } from './PipelineForm';
import './forms.css';

function SelectionForm(): ReactNode {
  const { nodes, notes, groups, links } = useDocument((state) => state.selection);
  const pipeline = useDocument((state) => state.pipeline);
  const group =
    groups.length === 1 ? pipeline.groups?.find(({ id }) => id === groups[0]) : undefined;
  const counts = {
    node: nodes.length,
    note: notes.length,
    group: groups.length,
    link: nodes.length > 0 ? 0 : links.length,
  };
  const parts = Object.entries(counts).flatMap(([noun, count]) =>
    count > 0 ? [pluralize(count, noun)] : [],
  );
  const actions = menuEntries([
    'group',
    'collapse',
    'ungroup',
    'bypass',
    'duplicate',
    'delete',
  ]).filter((entry) => entry !== 'separator');
  return (
    <>
      <h2 className="settings-heading">{parts.join(', ')}</h2>
      <div className="settings-body">
        {group && (
          <PlainField id="group-title" label="Title of the group">
            <TextInput
              id="group-title"
              value={group.title}
              onChange={({ target }) =>
                edit(
                  'Retitle',
                  (before) => updateGroup(before, group.id, { title: target.value }),
                  `group ${group.id}`,
                )
              }
            />
          </PlainField>
        )}
        <div className="form-stack">
          {actions.map(({ label, icon, hint, onSelect }) => (
            <Button key={label} icon={icon} className="selection-action" onClick={onSelect}>
              {label}
              <span className="menu-hint" aria-hidden>
                {hint}
              </span>
            </Button>
          ))}
        </div>
        {group && <ProblemsByNode ids={group.nodes} />}
      </div>
    </>
  );
}

function leaveOnEscape(event: KeyboardEvent<HTMLElement>): void {
  const isOwn = event.currentTarget.contains(event.target as Node);
  if (event.key === 'Escape' && isOwn && !event.defaultPrevented) focusCanvas();
}

export function Settings(): ReactNode {
  const { nodes, notes, groups, links } = useDocument((state) => state.selection);
  const opened = useDocument((state) => state.opened);
  const count = nodes.length + notes.length + groups.length;
  const node = useDocument(({ pipeline }) =>
    count === 1 ? findNode(pipeline, nodes[0]) : undefined,
  );
  return (
    <aside className="settings" aria-label="Settings" onKeyDown={leaveOnEscape} onBlur={endMerging}>
      {node && <NodeForm key={`${opened} ${node.id}`} node={node} />}
      {!node && (count + links.length > 0 ? <SelectionForm /> : <PipelineForm />)}
    </aside>
  );
}
