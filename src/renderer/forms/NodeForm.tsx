import { SkipForward, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ParamSpec } from '../../engine/kit/params';
import { ownValue, type Json } from '../../shared/json';
import type { PipelineNode } from '../../shared/pipeline';
import type { Fix } from '../../shared/problems';
import { findSpec } from '../state/catalogue';
import { runCommand } from '../state/commands';
import { currentPipeline, edit, select } from '../state/document';
import { changeId, checkId, setParam, setTitle } from '../state/edits/nodes';
import { applyFix } from '../state/layout';
import { downgradeIfUnfinished, listProblems, useRun } from '../state/results';
import { Button, IconButton, NodeIcon, PlainField, ProblemList, TextInput, toast } from '../ui';
import { DeferredInput } from './controls/simple';
import { FormNode, useUpstream } from './controls/upstream';
import { isShown } from './controls/values';
import { DatabaseForm } from './database/DatabaseForm';
import { Field } from './Field';
import { InputField } from './Inputs';
import { JoinKeys } from './JoinKeys';
import { LoadPreview } from './load/LoadPreview';

function Heading({ node }: { node: PipelineNode }): ReactNode {
  const spec = findSpec(node.type);
  return (
    <div className="settings-heading">
      <NodeIcon spec={spec} />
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
    const refusal = checkId(currentPipeline(), id);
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
      <DeferredInput id="node-id" value={node.id} onCommit={rename} />
    </PlainField>
  );
}

export function NodeForm({ node }: { node: PipelineNode }): ReactNode {
  const { id } = node;
  const spec = findSpec(node.type);
  const check = useRun((state) => state.checks.get(id));
  const outcome = useRun((state) => state.outcomes.get(id));
  const upstream = useUpstream(id);
  const problems = listProblems(check, outcome);
  const all = spec?.params ?? [];
  const shown = all.filter((param) => isShown(param, all, node.params, check?.detected));
  const advanced = shown.filter((param) => param.advanced);
  const isSet = ({ name }: ParamSpec): boolean => ownValue(node.params, name) !== undefined;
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

  const renderField = (param: ParamSpec): ReactNode => (
    <Field
      key={param.name}
      id={`param-${param.name}`}
      spec={param}
      value={ownValue(node.params, param.name)}
      detected={ownValue(check?.detected, param.name)}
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
        <ProblemList problems={general.map(downgradeIfUnfinished)} onFix={fix} />
        {unknown.map((name) => (
          <Button key={name} size="small" className="add-row" onClick={() => set(name, undefined)}>
            Remove the parameter "{name}"
          </Button>
        ))}
        {node.type === 'database' ? (
          <DatabaseForm
            node={node}
            problems={problems}
            queryField={all.filter(({ name }) => name === 'query').map(renderField)}
          />
        ) : node.type === 'join' ? (
          <>
            <JoinKeys node={node} problems={problems} onFix={fix} />
            {all.filter(({ name }) => name === 'how').map(renderField)}
          </>
        ) : (
          shown.filter((param) => !param.advanced).map(renderField)
        )}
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
              {advanced.map(renderField)}
              <IdField node={node} />
            </div>
          )}
        </details>
      </div>
    </FormNode>
  );
}
