import type { ReactElement, ReactNode } from 'react';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import { classes, PickerPopover, TypeIcon, type Choice, type ChoiceSection } from '../../ui';
import type { ControlProps } from './control';
import { filterByName, isOfType } from './upstream';
import { fallbackText, toText } from './values';

const MAX_SHOWN = 200;

interface ColumnPickerProps {
  columns: ColumnSummary[];
  trigger: ReactElement;
  /** Offered first, until something is typed. */
  extra?: Choice;
  onPick(name: string): void;
}

export function ColumnPicker({ columns, trigger, extra, onPick }: ColumnPickerProps): ReactNode {
  function search(query: string): ChoiceSection[] {
    const found = filterByName(columns, query).toSorted(
      (a, b) => Number(b.name === query) - Number(a.name === query),
    );
    // cmdk trims its values, and two names may differ by a space alone.
    const choices = found.slice(0, MAX_SHOWN).map(({ name, type }): Choice => ({
      id: `[${name}]`,
      label: name,
      hint: type,
      icon: <TypeIcon type={type} />,
      onPick: () => onPick(name),
    }));
    if (extra && query === '') choices.unshift(extra);
    // Some columns exist only after a run.
    if (found.length === 0 && query !== '')
      choices.push({ id: 'typed', label: `Use "${query}"`, onPick: () => onPick(query) });
    const title =
      found.length > MAX_SHOWN ? `The first ${MAX_SHOWN} of ${found.length}` : undefined;
    return [{ title, choices }];
  }

  return (
    <PickerPopover label="Columns" className="column-picker" trigger={trigger} search={search} />
  );
}

export function ColumnControl({
  id,
  spec,
  value,
  detected,
  columns,
  onChange,
}: ControlProps): ReactNode {
  const types = spec.control.kind === 'column' ? spec.control.types : undefined;
  const fallback = fallbackText(spec, detected) || (spec.required ? 'Choose a column…' : 'Not set');
  const type = columns.find(({ name }) => name === (value ?? detected ?? spec.default))?.type;
  const clear = { id: 'none', label: fallback, onPick: () => onChange(undefined) };
  const trigger = (
    <button
      type="button"
      id={id}
      className="input select column-button"
      aria-labelledby={`${id}-label ${id}`}
    >
      {type && <TypeIcon type={type} />}
      <span className={classes('truncate', value === undefined && 'muted')}>
        {value === undefined ? fallback : toText(value)}
      </span>
    </button>
  );
  return (
    <ColumnPicker
      columns={columns.filter((column) => isOfType(column.type, types))}
      trigger={trigger}
      extra={spec.required || value === undefined ? undefined : clear}
      onPick={onChange}
    />
  );
}
