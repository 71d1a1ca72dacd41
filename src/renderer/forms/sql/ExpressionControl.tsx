import type { ReactNode } from 'react';
import type { ControlProps } from '../controls/control';
import { expressionCompletions } from './completions';
import { ConditionBuilder } from './ConditionBuilder';
import { SqlEditor } from './SqlEditor';

export function ExpressionControl({
  id,
  spec,
  value,
  columns,
  problems,
  onChange,
}: ControlProps): ReactNode {
  const { control } = spec;
  if (control.kind !== 'expression') return null;
  const text = typeof value === 'string' ? value : '';
  const change = (changed: string): void => onChange(changed || undefined);
  return (
    <>
      <SqlEditor
        id={id}
        text={text}
        problems={problems}
        example={control.condition ? 'Type one, or build it below' : 'Ctrl+Space lists the choices'}
        completions={() => expressionCompletions(columns, control.functions)}
        onChange={change}
      />
      {control.condition && <ConditionBuilder text={text} columns={columns} onChange={change} />}
    </>
  );
}
