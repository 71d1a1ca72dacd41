import { Equal, Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { formatCount } from '../../charts/format';
import type { JoinView } from '../../engine/nodes/clean/join-rows';
import type { ColumnSummary } from '../../engine/pipeline/check';
import { ownValue } from '../../shared/json';
import type { PipelineNode } from '../../shared/pipeline';
import type { Fix, Problem } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { edit, useDocument } from '../state/document';
import { setParam } from '../state/edits/nodes';
import { linksInto } from '../state/graph';
import { isStale, isUnfinished, useRun } from '../state/results';
import { Button, IconButton, ProblemList, Select } from '../ui';
import { listChosenNames, parseChoice } from './controls/column-choice';
import { toList, toText } from './controls/values';
import { nameSources } from './source-names';

type Pair = [left: string, right: string];

interface Side {
  port: 'left' | 'right';
  name: string;
  columns: ColumnSummary[];
}

interface Props {
  node: PipelineNode;
  problems: Problem[];
  onFix(fix: Fix): void;
}

function useSide(id: string, port: Side['port']): Side {
  const pipeline = useDocument((state) => state.pipeline);
  const link = linksInto(pipeline, id).find(({ input }) => input === port);
  const table = useRun(
    ({ checks }) => link && ownValue(checks.get(link.from)?.tables, link.output),
  );
  return {
    port,
    name: (link && nameSources(pipeline, link.from)) || `the ${port} table`,
    columns: table?.columns.filter(({ type }) => type !== 'vector') ?? [],
  };
}

function listOptions({ columns }: Side, chosen: string): { value: string; label: string }[] {
  const options = columns.map(({ name }) => ({ value: name, label: name }));
  if (options.some(({ value }) => value === chosen)) return options;
  return [{ value: chosen, label: chosen || 'Choose…' }, ...options];
}

/** The column of the other table that is most likely the same key. */
function guessKey(name: string, { columns }: Side): string {
  const simplify = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const found =
    columns.find((column) => column.name === name) ??
    columns.find((column) => simplify(column.name) === simplify(name));
  return found?.name ?? '';
}

/** Edits `on` and `rightOn` as pairs of keys, and shows how many rows they match. */
export function JoinKeys({ node, problems, onFix }: Props): ReactNode {
  const { id, params } = node;
  const sides = [useSide(id, 'left'), useSide(id, 'right')];
  const matches = useRun(({ checks, outcomes }) =>
    isStale(checks.get(id), outcomes.get(id))
      ? undefined
      : (outcomes.get(id)?.view as JoinView | undefined),
  );
  // A pair reaches the pipeline only once it has both keys.
  const [draft, setDraft] = useState<Pair>();
  const rightKeys = toList(params?.rightOn).map(toText);
  const stored = listChosenNames(parseChoice(params?.on), sides[0].columns).map((name, i): Pair => [
    name,
    rightKeys[i] ?? name,
  ]);
  const pairs = draft || stored.length === 0 ? [...stored, draft ?? (['', ''] as Pair)] : stored;

  function store(changed: Pair[]): void {
    const on = changed.length > 0 ? changed.map(([left]) => left) : undefined;
    const rightOn = changed.some(([left, right]) => left !== right)
      ? changed.map(([, right]) => right)
      : undefined;
    edit('Set keys', (pipeline) =>
      setParam(setParam(pipeline, id, 'on', on), id, 'rightOn', rightOn),
    );
  }

  function pick(row: number, side: number, name: string): void {
    const other = pairs[row][1 - side] || guessKey(name, sides[1 - side]);
    const pair: Pair = side === 0 ? [name, other] : [other, name];
    if (row === stored.length) setDraft(other ? undefined : pair);
    if (other) store(stored.toSpliced(row, 1, pair));
  }

  function renderKey(row: number, side: number): ReactNode {
    return (
      <Select
        aria-label={`Key ${row + 1} of the ${sides[side].port} table`}
        title={pairs[row][side]}
        value={pairs[row][side]}
        options={listOptions(sides[side], pairs[row][side])}
        onChange={(name) => pick(row, side, name)}
      />
    );
  }

  const [leftName, rightName] = sides.map(({ port, name }) => (
    <span key={port} className="truncate muted" title={`${port}: ${name}`}>
      {name}
    </span>
  ));
  return (
    <div className="field" data-param="on" role="group" aria-labelledby="join-keys">
      <div className="field-heading">
        <label id="join-keys">Match on</label>
        {stored.length === 0 && <span className="field-needed">Required</span>}
      </div>
      <div className="field-control form-stack">
        <div className="join-row">
          {leftName}
          <Equal size={13} visibility="hidden" aria-hidden />
          {rightName}
        </div>
        {pairs.map((_, row) => (
          <div key={row} className="join-row">
            {renderKey(row, 0)}
            <Equal size={13} className="muted" aria-hidden />
            {renderKey(row, 1)}
            <IconButton
              icon={X}
              size="small"
              label={`Remove key ${row + 1}`}
              onClick={() =>
                row < stored.length ? store(stored.toSpliced(row, 1)) : setDraft(undefined)
              }
            />
          </div>
        ))}
        {pairs === stored && (
          <Button size="small" icon={Plus} className="add-row" onClick={() => setDraft(['', ''])}>
            Add a key
          </Button>
        )}
      </div>
      {matches && (
        <p role="status">
          Matched{' '}
          {sides
            .map(
              ({ port, name }) =>
                `${formatCount(matches[port].matched)} of ${pluralize(matches[port].rows, 'row')} of ${name}`,
            )
            .join(', and ')}
          .
        </p>
      )}
      <ProblemList
        problems={problems.filter(
          (problem) => ['on', 'rightOn'].includes(problem.param ?? '') && !isUnfinished(problem),
        )}
        onFix={onFix}
      />
    </div>
  );
}
