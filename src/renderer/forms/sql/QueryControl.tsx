import type { ReactNode } from 'react';
import { sqlName } from '../../state/sql/names';
import type { ControlProps } from '../controls/control';
import { queryCompletions } from './completions';
import { SqlEditor } from './SqlEditor';

export function QueryControl({ id, value, tables, problems, onChange }: ControlProps): ReactNode {
  const names = Object.keys(tables).map(sqlName);
  return (
    <>
      <SqlEditor
        tall
        id={id}
        text={typeof value === 'string' ? value : ''}
        problems={problems}
        example="SELECT … FROM …"
        completions={() => queryCompletions(tables)}
        onChange={(text) => onChange(text || undefined)}
      />
      {names.length > 0 && (
        <p className="field-help">
          Tables: <code>{names.join(', ')}</code>
        </p>
      )}
    </>
  );
}
