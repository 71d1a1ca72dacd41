import type { ReactNode } from 'react';
import { Select } from '../../ui';

interface PickerProps {
  label: string;
  /** Shown before it, where the chosen name does not say what it is for. */
  prefix?: string;
  names: string[];
  value: number;
  onChange(position: number): void;
}

/** Chooses what a chart shows. It is left out where there is no choice. */
export function Picker({ label, prefix, names, value, onChange }: PickerProps): ReactNode {
  if (names.length < 2) return null;
  return (
    <>
      {prefix && <span className="muted">{prefix}</span>}
      <Select
        aria-label={label}
        title={label}
        value={String(value)}
        options={names.map((name, position) => ({ value: String(position), label: name }))}
        onChange={(position) => onChange(Number(position))}
      />
    </>
  );
}
