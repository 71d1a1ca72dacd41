import { Plus, X } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import type { ParamSpec } from '../../../engine/kit/params';
import type { Json } from '../../../shared/json';
import type { PipelineNode } from '../../../shared/pipeline';
import { specOf, titleOf } from '../../state/catalogue';
import { useDocument } from '../../state/document';
import { findNode } from '../../state/graph';
import { own } from '../../state/records';
import { useRun } from '../../state/results';
import { Button, counted, IconButton, PickerPopover, type ChoiceSection } from '../../ui';
import type { ControlProps } from '../control';
import { FormNode } from '../upstream';
import { firstValues, gridOf, type GridRow } from './grid-values';
import { GridValues } from './GridValues';

/** These say what is predicted or where it is put, so candidates that differed in them could not be compared. */
const FIXED = ['label', 'task', 'positive', 'output'];

const paramsOf = (node: PipelineNode | undefined): ParamSpec[] => specOf(node?.type)?.params ?? [];

function valueOf(node: PipelineNode | undefined, name: string): Json | undefined {
  return own(node?.params, name) ?? paramsOf(node).find((spec) => spec.name === name)?.default;
}

interface AddRowProps {
  nodes: PipelineNode[];
  rows: GridRow[];
  onAdd(row: GridRow): void;
}

function AddRow({ nodes, rows, onAdd }: AddRowProps): ReactNode {
  function search(query: string): ChoiceSection[] {
    return nodes.map((node) => ({
      title: `${titleOf(node)} (${node.id})`,
      choices: paramsOf(node)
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
              values: firstValues(spec, valueOf(node, spec.name)),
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

export function GridControl({ id, value, onChange }: ControlProps): ReactNode {
  const tune = useContext(FormNode);
  const pipeline = useDocument((state) => state.pipeline);
  const refits = useRun((state) => state.checks.get(tune)?.refits) ?? [];
  const rows = gridOf(value);
  const change = (changed: GridRow[]): void => onChange(changed.length > 0 ? changed : undefined);
  const candidates = rows.reduce((count, row) => count * row.values.length, 1);
  const folds = Number(valueOf(findNode(pipeline, tune), 'numFolds'));

  return (
    <div className="form-stack" role="group" aria-labelledby={`${id}-label`}>
      {rows.map((row, index) => {
        const node = findNode(pipeline, row.node);
        const spec = paramsOf(node).find(({ name }) => name === row.param);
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
                  {node ? titleOf(node) : row.node} · {counted(row.values.length, 'value')}
                </div>
              </div>
              <IconButton
                icon={X}
                size="small"
                label={`Remove ${row.param}`}
                onClick={() => change(rows.toSpliced(index, 1))}
              />
            </div>
            {spec && (
              <GridValues
                id={rowId}
                node={row.node}
                spec={spec}
                current={valueOf(node, row.param)}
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
        {counted(candidates, 'candidate')} × {counted(folds, 'fold')} ={' '}
        {counted(candidates * folds, 'fit')}
      </output>
    </div>
  );
}
