import type { ReactNode } from 'react';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import { isRecord, ownValue } from '../../../shared/json';
import { Select } from '../../ui';
import type { LoadProps } from './props';

const TYPES = ['integer', 'number', 'boolean', 'text', 'date', 'timestamp'];
const DETECTED = '';

interface TypeSelectProps extends LoadProps {
  column: ColumnSummary & { isAdded?: boolean };
}

export function TypeSelect({ column, node, setParam }: TypeSelectProps): ReactNode {
  const types = isRecord(node.params?.types) ? node.params.types : {};
  const isChosen = ownValue(types, column.name) !== undefined;
  const options = TYPES.map((type) => ({ value: type, label: type }));
  if (isChosen) options.unshift({ value: DETECTED, label: 'as detected' });

  function choose(type: string): void {
    const entries = Object.entries(types).filter(([name]) => name !== column.name);
    if (type !== DETECTED) entries.push([column.name, type]);
    setParam('types', entries.length > 0 ? Object.fromEntries(entries) : undefined);
  }

  return (
    <Select
      className="load-type"
      aria-label={`Type of ${column.name}`}
      title={isChosen ? 'Set by you' : 'Detected'}
      data-chosen={isChosen}
      disabled={column.isAdded}
      value={column.type}
      options={options}
      onChange={choose}
    />
  );
}
