import { useState, type ReactNode } from 'react';
import type { Json } from '../../../shared/json';
import { isSame } from '../../state/records';
import type { ControlProps } from '../control';
import { useDraft } from '../use-draft';
import {
  fallbackText,
  joinList,
  listOf,
  parseNumber,
  splitList,
  textOf,
  type NumberControl,
} from '../values';
import { Complaint } from './simple';

interface ListInputProps {
  id: string;
  values: Json[];
  placeholder?: string;
  /** Makes it a list of such numbers. */
  numbers?: NumberControl;
  parse?(item: string): Json;
  onChange(values: Json[]): void;
}

/** Values between commas, so that a row of a spreadsheet can be pasted in. */
export function ListInput({
  id,
  values,
  placeholder,
  numbers,
  parse = String,
  onChange,
}: ListInputProps): ReactNode {
  const stored = joinList(values.map(textOf));
  const draft = useDraft(stored);
  const [complaint, setComplaint] = useState<string>();

  function type(text: string): void {
    const items = splitList(text).map((item) =>
      numbers ? parseNumber(item, numbers) : parse(item),
    );
    const fault = numbers && (items.find((item) => typeof item === 'string') as string | undefined);
    setComplaint(fault);
    if (fault) return draft.keep(text);
    draft.keep(text, joinList(items.map(textOf)));
    if (!isSame(items, values)) onChange(items);
  }

  return (
    <>
      <textarea
        id={id}
        className="input growing"
        aria-labelledby={`${id}-label`}
        spellCheck={false}
        rows={1}
        placeholder={placeholder || 'Values, with commas between'}
        value={draft.text}
        onChange={({ target }) => type(target.value)}
        onBlur={() => complaint ?? draft.drop()}
      />
      <Complaint>{draft.text === stored ? undefined : complaint}</Complaint>
    </>
  );
}

export function ListControl({ id, spec, value, detected, onChange }: ControlProps): ReactNode {
  const isNumeric = spec.control.kind === 'list' && spec.control.item === 'number';
  // A null is an open end of a list of boundaries.
  const values = listOf(value).map(
    (item, index) => item ?? (index === 0 ? '-Infinity' : 'Infinity'),
  );
  return (
    <ListInput
      id={id}
      values={values}
      placeholder={fallbackText(spec, detected)}
      numbers={isNumeric ? {} : undefined}
      onChange={(items) => onChange(items.length > 0 ? items : undefined)}
    />
  );
}
