import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { ColumnType } from '../../../engine/table/types';
import { Button, IconButton, Select, TextInput } from '../../ui';
import {
  findType,
  formatConditions,
  listBlanks,
  parseConditions,
  TESTS,
  type Condition,
  type Conditions,
} from './conditions';

const PLACEHOLDERS: Partial<Record<ColumnType, string>> = {
  date: '2024-01-31',
  timestamp: '2024-01-31 13:45',
};
const JOINS = [
  { value: 'AND', label: 'Match all conditions' },
  { value: 'OR', label: 'Match any condition' },
] as const;

/** The wanted test if it suits the type, else the first that does. */
function testFor(type: ColumnType | undefined, wanted?: string): string {
  const suitable = TESTS.filter(({ types }) => !type || types.includes(type));
  return (suitable.find(({ sql }) => sql === wanted) ?? suitable[0]).sql;
}

interface RowProps {
  condition: Condition;
  label: string;
  columns: ColumnSummary[];
  onChange(condition: Condition): void;
  onRemove(): void;
}

function ConditionRow({ condition, label, columns, onChange, onRemove }: RowProps): ReactNode {
  const { column, test, values } = condition;
  const type = findType(column, columns);
  const names = [...(type ? [] : [column]), ...columns.map(({ name }) => name)];
  const tests = TESTS.filter(({ sql, types }) => sql === test || !type || types.includes(type));
  const blanks = listBlanks(test);
  return (
    <div className="condition" role="group" aria-label={label}>
      <Select
        aria-label="Column"
        title={column}
        value={column}
        options={names.map((name) => ({ value: name, label: name }))}
        onChange={(name) =>
          onChange({ values, column: name, test: testFor(findType(name, columns), test) })
        }
      />
      <Select
        aria-label="Test"
        value={test}
        options={tests.map(({ sql, label: words }) => ({ value: sql, label: words }))}
        onChange={(sql) => onChange({ ...condition, test: sql })}
      />
      <IconButton icon={X} size="small" label="Remove the condition" onClick={onRemove} />
      {blanks.length > 0 && (
        <div className="condition-values">
          {blanks.map((blank, position) => {
            const name = blanks.length > 1 ? ['From', 'To'][position] : 'Value';
            return (
              <TextInput
                key={position}
                aria-label={name}
                placeholder={
                  blank === '…' ? 'Comma-separated values' : (type && PLACEHOLDERS[type]) || name
                }
                value={values[position] ?? ''}
                onChange={({ target }) => {
                  const typed = blanks.map((_, i) =>
                    i === position ? target.value : (values[i] ?? ''),
                  );
                  onChange({ ...condition, values: typed });
                }}
              />
            );
          })}
        </div>
      )}
    </div>
  );
}

interface BuilderProps {
  text: string;
  columns: ColumnSummary[];
  onChange(text: string): void;
}

export function ConditionBuilder({ text, columns: all, onChange }: BuilderProps): ReactNode {
  const columns = all.filter(({ type }) => type !== 'vector');
  // A row that lacks its value is not in the text, so it lives here until the text changes.
  const [draft, setDraft] = useState<{ conditions: Conditions; text: string }>();
  if (draft && draft.text !== text) setDraft(undefined);
  const conditions = draft?.text === text ? draft.conditions : parseConditions(text, columns);
  if (!conditions) {
    return (
      <p className="field-help">This expression is too complex for the builder. Edit it as text.</p>
    );
  }
  const { join, rows } = conditions;

  function change(changed: Conditions): void {
    const written = formatConditions(changed, columns);
    setDraft({ conditions: changed, text: written });
    if (written !== text) onChange(written);
  }

  function add(): void {
    const [{ name, type }] = columns;
    change({ join, rows: [...rows, { column: name, test: testFor(type), values: [] }] });
  }

  return (
    <div className="conditions">
      {rows.map((condition, position) => (
        <ConditionRow
          key={position}
          label={`Condition ${position + 1}`}
          condition={condition}
          columns={columns}
          onChange={(changed) => change({ join, rows: rows.with(position, changed) })}
          onRemove={() => change({ join, rows: rows.toSpliced(position, 1) })}
        />
      ))}
      <div className="conditions-footer">
        <Button icon={Plus} size="small" disabled={columns.length === 0} onClick={add}>
          Add a condition
        </Button>
        {rows.length > 1 && (
          <Select
            aria-label="How the conditions combine"
            value={join}
            options={JOINS}
            onChange={(chosen) => change({ join: chosen, rows })}
          />
        )}
      </div>
    </div>
  );
}
