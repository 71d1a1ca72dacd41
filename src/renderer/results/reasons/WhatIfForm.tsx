import { useId, useState, type ReactNode } from 'react';
import { formatCount, formatNumber, formatPercent } from '../../../charts/format';
import { rowChart } from '../../../charts/nodes/reasons';
import type { Outcome, WhatIf } from '../../../engine/inspect/what-if';
import type { ExplainView } from '../../../engine/nodes/evaluate/explain';
import { Button, EmptyState, TextInput } from '../../ui';
import { Chart, ChartRow } from '../charts';
import { useAnswer } from '../kit/use-answer';
import type { ViewProps } from '../kit/view';
import './what-if.css';

const TYPING_DELAY = 120;

function formatOutcome({ value }: Outcome, { className }: WhatIf): string {
  return className === undefined ? formatNumber(value, 5) : formatPercent(value);
}

function Prediction({ answer, isChanged }: { answer: WhatIf; isChanged: boolean }): ReactNode {
  const { label, className, changed, original } = answer;
  const details = [
    changed.interval?.map((end) => formatNumber(end)).join(' to '),
    changed.predictedClass === undefined ? undefined : `predicts ${changed.predictedClass}`,
    isChanged ? `was ${formatOutcome(original, answer)}` : undefined,
  ].filter(Boolean);
  return (
    <>
      {className === undefined ? `Predicted ${label}` : `Probability of ${className}`}{' '}
      <strong>{formatOutcome(changed, answer)}</strong>{' '}
      <span className="muted">{details.join(' · ')}</span>
    </>
  );
}

export function WhatIfForm({ outcome, ask, actions }: ViewProps): ReactNode {
  const id = useId();
  const [rowText, setRowText] = useState('1');
  const [changes, setChanges] = useState(new Map<string, string>());
  const row = Math.max(1, Math.floor(Number(rowText)) || 1) - 1;
  const { answer, error } = useAnswer(ask, 'whatIf', { row, changes: [...changes] }, TYPING_DELAY);
  if (!answer)
    return <EmptyState title={error ? 'No row to score' : 'Scoring the row…'}>{error}</EmptyState>;

  const order = (outcome.view as ExplainView).columns.map(({ name }) => name);
  const fields = answer.fields.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  const chooseRow = (text: string): void => {
    setRowText(text);
    setChanges(new Map());
  };
  return (
    <div className="result-stack">
      <div className="result-toolbar what-if-toolbar">
        <label>
          Row{' '}
          <TextInput
            type="number"
            aria-label="Row"
            min={1}
            max={answer.rowCount}
            value={rowText}
            onChange={(event) => chooseRow(event.target.value)}
          />{' '}
          of {formatCount(answer.rowCount)}
        </label>
        <output aria-label="Prediction" data-error={error !== undefined}>
          {error ?? <Prediction answer={answer} isChanged={changes.size > 0} />}
        </output>
        <Button disabled={changes.size === 0} onClick={() => setChanges(new Map())}>
          Reset
        </Button>
      </div>
      <div className="result-fill what-if" data-stale={error !== undefined}>
        <ChartRow>
          <div className="what-if-fields">
            {!error && answer.warnings.map((warning) => <p key={warning}>{warning}</p>)}
            {fields.map(({ name, original, suggestions }, position) => (
              <label key={name} data-changed={(changes.get(name) ?? original) !== original}>
                <span title={name}>{name}</span>
                <TextInput
                  aria-label={name}
                  list={suggestions.length > 0 ? `${id}-${position}` : undefined}
                  placeholder="missing"
                  value={changes.get(name) ?? original}
                  onChange={(event) => setChanges(new Map(changes).set(name, event.target.value))}
                />
                <datalist id={`${id}-${position}`}>
                  {suggestions.map((value) => (
                    <option key={value} value={value} />
                  ))}
                </datalist>
              </label>
            ))}
          </div>
          <Chart spec={rowChart(answer)} actions={actions} />
        </ChartRow>
      </div>
    </div>
  );
}
