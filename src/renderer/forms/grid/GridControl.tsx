import { Plus, X } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import type { ParamSpec } from '../../../engine/kit/params';
import { ownValue, type Json } from '../../../shared/json';
import type { PipelineNode } from '../../../shared/pipeline';
import { pluralize } from '../../../shared/wording';
import { findSpec, getTitle } from '../../state/catalogue';
import { useDocument } from '../../state/document';
import { findNode } from '../../state/graph';
import { useRun } from '../../state/results';
import { Button, IconButton, PickerPopover, type ChoiceSection } from '../../ui';
import type { ParentControlProps } from '../controls/control';
import { FormNode } from '../controls/upstream';
import { firstValues, parseGrid, type GridRow } from './grid-values';
import { GridValues } from './GridValues';

/** These say what is predicted or where it is put, so candidates that differed in them could not be compared. */
const FIXED = ['label', 'task', 'positive', 'output'];

const listParams = (node: PipelineNode | undefined): ParamSpec[] =>
  findSpec(node?.type)?.params ?? [];

function getParamValue(node: PipelineNode | undefined, name: string): Json | undefined {
  return (
    ownValue(node?.params, name) ?? listParams(node).find((spec) => spec.name === name)?.default
  );
}

interface AddRowProps {
  nodes: PipelineNode[];
  rows: GridRow[];
  onAdd(row: GridRow): void;
}

function AddRow({ nodes, rows, onAdd }: AddRowProps): ReactNode {
  function search(query: string): ChoiceSection[] {
    return nodes.map((node) => ({
      title: `${getTitle(node)} (${node.id})`,
      choices: listParams(node)
        .filter(
          ({ name }) =>
            !FIXED.includes(name) &&
            !rows.some((row) => row.node === node.id && row.param === name),
        )
        .filter(({ name, label }) =>
          `${node.id} ${label} ${name}`.toLowerCase().includes(query.toLowerCase()),
        )
        .map((spec) => ({
          id: `${node.id}.${spec.name}`,
          label: spec.label,
          hint: spec.name,
          help: spec.help,
          onPick: () =>
            onAdd({
              node: node.id,
              param: spec.name,
              values: firstValues(spec, getParamValue(node, spec.name)),
            }),
        })),
    }));
  }

  const trigger = (
    <Button size="small" icon={Plus} className="add-row" disabled={nodes.length === 0}>
      Add a parameter
    </Button>
  );
  return (
    <PickerPopover label="Parameters" className="grid-picker" trigger={trigger} search={search} />
  );
}

export function GridControl({ id, value, onChange, ParamControl }: ParentControlProps): ReactNode {
  const tune = useContext(FormNode);
  const pipeline = useDocument((state) => state.pipeline);
  const refits = useRun((state) => state.checks.get(tune)?.refits) ?? [];
  const rows = parseGrid(value);
  const change = (changed: GridRow[]): void => onChange(changed.length > 0 ? changed : undefined);
  const candidates = rows.reduce((count, row) => count * row.values.length, 1);
  const folds = Number(getParamValue(findNode(pipeline, tune), 'numFolds'));

  return (
    <div className="form-stack" role="group" aria-labelledby={`${id}-label`}>
      {rows.map((row, index) => {
        const node = findNode(pipeline, row.node);
        const spec = listParams(node).find(({ name }) => name === row.param);
        const rowId = `${id}-${index}`;
        return (
          <div
            key={`${row.node}.${row.param}.${index}`}
            className="form-card form-stack"
            role="group"
            aria-labelledby={`${rowId}-label`}
          >
            <div className="form-row grid-heading">
              <div className="truncate">
                <strong id={`${rowId}-label`}>{spec?.label ?? row.param}</strong>
                <div className="muted truncate">
                  {node ? getTitle(node) : row.node} · {pluralize(row.values.length, 'value')}
                </div>
              </div>
              <IconButton
                icon={X}
                size="small"
                label={`Remove ${spec?.label ?? row.param}`}
                onClick={() => change(rows.toSpliced(index, 1))}
              />
            </div>
            {spec && (
              <GridValues
                id={rowId}
                ParamControl={ParamControl}
                node={row.node}
                spec={spec}
                current={getParamValue(node, row.param)}
                values={row.values}
                onChange={(values) => change(rows.with(index, { ...row, values }))}
              />
            )}
          </div>
        );
      })}
      <AddRow
        nodes={refits.toReversed().flatMap((each) => findNode(pipeline, each) ?? [])}
        rows={rows}
        onAdd={(row) => change([...rows, row])}
      />
      <output className="grid-total">
        {pluralize(candidates, 'candidate')} × {pluralize(folds, 'fold')} ={' '}
        {pluralize(candidates * folds, 'fit')}
      </output>
    </div>
  );
}
