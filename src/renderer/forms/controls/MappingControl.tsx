import { ArrowRight, Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { withEntry } from '../../state/records';
import { Button, IconButton, Select } from '../../ui';
import { ColumnPicker } from './ColumnControl';
import type { ControlProps } from './control';
import { DeferredInput } from './simple';
import { toRecord, toText } from './values';

export function MappingControl({ id, spec, value, columns, onChange }: ControlProps): ReactNode {
  const options = spec.control.kind === 'mapping' ? spec.control.options : undefined;
  const mapping = toRecord(value);

  function set(name: string, to: string | undefined): void {
    const changed = withEntry(mapping, name, to);
    onChange(Object.keys(changed).length > 0 ? changed : undefined);
  }

  /** A new entry changes nothing until it is edited. */
  function add(name: string): void {
    const type = columns.find((column) => column.name === name)?.type;
    set(
      name,
      options ? (options.find((option) => option.value === type) ?? options[0]).value : name,
    );
  }

  return (
    <div className="form-stack" role="group" aria-labelledby={`${id}-label`}>
      {Object.entries(mapping).map(([name, to]) => (
        <div key={name} className="form-row mapping-row">
          <span className="truncate" title={name}>
            {name}
          </span>
          <ArrowRight size={13} className="muted" aria-hidden />
          {options ? (
            <Select
              aria-label={name}
              value={toText(to)}
              options={options}
              onChange={(chosen) => set(name, chosen)}
            />
          ) : (
            <DeferredInput
              aria-label={name}
              value={toText(to)}
              onCommit={(text) => set(name, text || name)}
            />
          )}
          <IconButton
            icon={X}
            size="small"
            label={`Remove ${name}`}
            onClick={() => set(name, undefined)}
          />
        </div>
      ))}
      <ColumnPicker
        columns={columns.filter(({ name }) => !Object.hasOwn(mapping, name))}
        trigger={
          <Button size="small" icon={Plus} className="add-row">
            Add a column
          </Button>
        }
        onPick={add}
      />
    </div>
  );
}
