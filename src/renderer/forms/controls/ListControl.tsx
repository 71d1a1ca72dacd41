import { useState, type ReactNode } from 'react';
import type { Json } from '../../../shared/json';
import { isSame } from '../../state/records';
import type { ControlProps } from './control';
import { InputError } from './simple';
import { useDraft } from './use-draft';
import {
  fallbackText,
  joinList,
  parseNumber,
  splitList,
  toList,
  toText,
  type NumberControl,
} from './values';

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
  const stored = joinList(values.map(toText));
  const draft = useDraft(stored);
  const [inputError, setInputError] = useState<string>();

  function type(text: string): void {
    const items = splitList(text).map((item) =>
      numbers ? parseNumber(item, numbers) : parse(item),
    );
    const error = numbers && (items.find((item) => typeof item === 'string') as string | undefined);
    setInputError(error);
    if (error) return draft.keep(text);
    draft.keep(text, joinList(items.map(toText)));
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
        placeholder={placeholder || 'Comma-separated values'}
        value={draft.text}
        onChange={({ target }) => type(target.value)}
        onBlur={() => inputError ?? draft.drop()}
      />
      <InputError>{draft.text === stored ? undefined : inputError}</InputError>
    </>
  );
}

export function ListControl({ id, spec, value, detected, onChange }: ControlProps): ReactNode {
  const isNumeric = spec.control.kind === 'list' && spec.control.item === 'number';
  // A null is an open end of a list of boundaries.
  const values = toList(value).map(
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
