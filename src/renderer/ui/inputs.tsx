import { Search } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { classes } from './classes';
import './inputs.css';

export function TextInput({ className, ...rest }: ComponentProps<'input'>): ReactNode {
  return <input spellCheck={false} className={classes('input', className)} {...rest} />;
}

export function SearchInput({
  label,
  ...rest
}: ComponentProps<'input'> & { label: string }): ReactNode {
  return (
    <div className="search-input">
      <Search size={14} aria-hidden />
      <TextInput type="search" aria-label={label} placeholder={label} {...rest} />
    </div>
  );
}

interface SelectProps<Value extends string> extends Omit<ComponentProps<'select'>, 'onChange'> {
  value: Value;
  options: readonly { value: Value; label: string; disabled?: boolean }[];
  onChange(value: Value): void;
}

export function Select<Value extends string>(props: SelectProps<Value>): ReactNode {
  const { options, onChange, className, ...rest } = props;
  return (
    <select
      className={classes('input', 'select', className)}
      onChange={(event) => onChange(event.target.value as Value)}
      {...rest}
    >
      {options.map(({ value, label, disabled }) => (
        <option key={value} value={value} disabled={disabled}>
          {label}
        </option>
      ))}
    </select>
  );
}

interface CheckboxProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  checked: boolean;
  /** Leave it out where another element labels the box. */
  label?: ReactNode;
  onChange(checked: boolean): void;
}

export function Checkbox({ label, onChange, title, className, ...rest }: CheckboxProps): ReactNode {
  return (
    <label className={classes('checkbox', className)} title={title}>
      <input type="checkbox" onChange={(event) => onChange(event.target.checked)} {...rest} />
      {label}
    </label>
  );
}

export function Switch(props: CheckboxProps): ReactNode {
  return <Checkbox role="switch" {...props} />;
}
