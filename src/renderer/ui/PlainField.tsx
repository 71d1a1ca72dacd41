import type { ReactNode } from 'react';
import './field.css';

/** A label, a control and its help, for anything but a parameter of a node. */
export function PlainField({
  id,
  label,
  help,
  children,
}: {
  id: string;
  label: string;
  help?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="field">
      <div className="field-heading">
        <label htmlFor={id}>{label}</label>
      </div>
      <div className="form-stack">{children}</div>
      {help && <p className="field-help">{help}</p>}
    </div>
  );
}
