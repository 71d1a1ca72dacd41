import { SkipForward, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ParamSpec } from '../../engine/kit/params';
import type { Json } from '../../shared/json';
import type { PipelineNode } from '../../shared/pipeline';
import type { Fix } from '../../shared/problems';
import { runCommand } from '../commands/registry';
import { NodeIcon } from '../palette/NodeIcon';
import { specOf } from '../state/catalogue';
import { currentPipeline, edit, select } from '../state/document';
import { changeId, setParam, setTitle, whyNotId } from '../state/edits/nodes';
import { applyFix } from '../state/layout';
import { own } from '../state/records';
import { problemsOf, softened, useRun } from '../state/results';
import { Button, IconButton, ProblemList, TextInput, toast } from '../ui';
import { LateInput } from './controls/simple';
import { Field, PlainField } from './Field';
import { InputField } from './Inputs';
import { LoadPreview } from './load/LoadPreview';
import { isShown } from './ParamControl';
import { FormNode, useUpstream } from './upstream';

function Heading({ node }: { node: PipelineNode }): ReactNode {
  const spec = specOf(node.type);
  return (
    <div className="settings-heading">
      <NodeIcon type={node.type} />
      <TextInput
        className="settings-title"
        aria-label="Title of the node"
        placeholder={spec?.title ?? node.type}
        value={node.title ?? ''}
        onChange={({ target }) =>
          edit(
            'Retitle',
            (pipeline) => setTitle(pipeline, node.id, target.value),
            `title ${node.id}`,
          )
        }
      />
      {spec?.canBypass && (
        <IconButton
          icon={SkipForward}
          label="Bypass"
          title="Bypass: pass the input on unchanged (B)"
          aria-pressed={node.bypass === true}
          onClick={() => runCommand('bypass')}
        />
      )}
      <IconButton icon={Trash2} label="Delete the node" onClick={() => runCommand('delete')} />
    </div>
  );
}

function IdField({ node }: { node: PipelineNode }): ReactNode {
  function rename(id: string): void {
    const refusal = whyNotId(currentPipeline(), id);
    if (refusal) return toast(refusal, { severity: 'warning' });
    edit('Change id', (pipeline) => changeId(pipeline, node.id, id));
    select({ nodes: [id] });
  }
  return (
    <PlainField
      id="node-id"
      label="Id"
      help="Its name in the file, in SQL queries and on the command line."
    >
      <LateInput id="node-id" value={node.id} onCommit={rename} />
    </PlainField>
  );
}

export function NodeForm({ node }: { node: PipelineNode }): ReactNode {
  const { id } = node;
  const spec = specOf(node.type);
  const check = useRun((state) => state.checks.get(id));
  const outcome = useRun((state) => state.outcomes.get(id));
  const upstream = useUpstream(id);
  const problems = problemsOf(check, outcome);
  const all = spec?.params ?? [];
  const shown = all.filter((param) => isShown(param, all, node.params, check?.detected));
  const advanced = shown.filter((param) => param.advanced);
  const isSet = ({ name }: ParamSpec): boolean => own(node.params, name) !== undefined;
  const [isOpen, setOpen] = useState(false);
  const inline = shown.filter((param) => isOpen || !param.advanced).map(({ name }) => name);
  const general = problems.filter(({ param }) => param === undefined || !inline.includes(param));
  const unknown = spec
    ? Object.keys(node.params ?? {}).filter((name) => !all.some((param) => param.name === name))
    : [];

  const fix = (chosen: Fix): void => applyFix(id, chosen);
  function set(name: string, value: Json | undefined): void {
    // The keystrokes in one field are one step of undo; each click is a step of its own.
    const isTyping = document.activeElement?.matches(
      'textarea, input:not([type]), [contenteditable]',
    );
    edit(
      `Set ${name}`,
      (pipeline) => setParam(pipeline, id, name, value),
      isTyping ? `${id}.${name}` : undefined,
    );
  }

  const fieldOf = (param: ParamSpec): ReactNode => (
    <Field
      key={param.name}
      id={`param-${param.name}`}
      spec={param}
      value={own(node.params, param.name)}
      detected={own(check?.detected, param.name)}
      problems={problems.filter((problem) => problem.param === param.name)}
      onChange={(value) => set(param.name, value)}
      onFix={fix}
      {...upstream}
    />
  );

  return (
    <FormNode value={id}>
      <Heading node={node} />
      <div className="settings-body">
        {spec && <p className="settings-help">{spec.help}</p>}
        <ProblemList problems={general.map(softened)} onFix={fix} />
        {unknown.map((name) => (
          <Button key={name} size="small" className="add-row" onClick={() => set(name, undefined)}>
            Remove the parameter "{name}"
          </Button>
        ))}
        {shown.filter((param) => !param.advanced).map(fieldOf)}
        {node.type === 'load' && <LoadPreview node={node} check={check} setParam={set} />}
        {spec && spec.inputs.length > 0 && (
          <div className="settings-section">
            {spec.inputs.map((port) => (
              <InputField key={port.name} node={node} port={port} />
            ))}
          </div>
        )}
        <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
          <summary>
            More settings
            {advanced.some(isSet) && (
              <span className="muted"> ({advanced.filter(isSet).length} set)</span>
            )}
          </summary>
          {isOpen && (
            <div className="settings-fields">
              {advanced.map(fieldOf)}
              <IdField node={node} />
            </div>
          )}
        </details>
      </div>
    </FormNode>
  );
}
