import { ArrowUp, Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Json } from '../../../shared/json';
import { withEntry } from '../../state/records';
import { Button, classes, IconButton } from '../../ui';
import type { ParentControlProps } from './control';
import { isShown, toList, toRecord } from './values';

export function RecordsControl(props: ParentControlProps): ReactNode {
  const { id, spec, value, onChange, ParamControl } = props;
  const fields = spec.control.kind === 'records' ? spec.control.fields : [];
  const rows = toList(value ?? spec.default).map(toRecord);
  const change = (changed: Json[]): void =>
    onChange(changed.length === 0 && spec.default === undefined ? undefined : changed);

  return (
    <div className="form-stack" role="group" aria-labelledby={`${id}-label`}>
      {rows.map((row, index) => (
        <div key={index} className="form-card record" role="group" aria-label={`Row ${index + 1}`}>
          <div className="record-fields">
            {fields
              .filter((field) => isShown(field, fields, row))
              .map((field) => {
                const fieldId = `${id}-${index}-${field.name}`;
                const set = (changed: Json | undefined): void =>
                  change(rows.with(index, withEntry(row, field.name, changed)));
                const isList = field.control.kind === 'columns';
                if (isList && row[field.name] === undefined) {
                  return (
                    <Button
                      key={field.name}
                      variant="quiet"
                      size="small"
                      className="record-wide"
                      onClick={() => set([])}
                    >
                      {field.label}…
                    </Button>
                  );
                }
                return [
                  <label
                    key="label"
                    id={`${fieldId}-label`}
                    htmlFor={fieldId}
                    className={classes(isList && 'record-wide')}
                    title={field.help}
                  >
                    {field.label}
                  </label>,
                  <div key="control" className={classes('form-stack', isList && 'record-wide')}>
                    <ParamControl
                      {...props}
                      id={fieldId}
                      spec={field}
                      value={row[field.name]}
                      detected={undefined}
                      problems={[]}
                      onChange={(changed) => set(isList ? (changed ?? []) : changed)}
                    />
                  </div>,
                ];
              })}
          </div>
          <div>
            <IconButton
              icon={X}
              size="small"
              label="Remove this row"
              onClick={() => change(rows.toSpliced(index, 1))}
            />
            {index > 0 && (
              <IconButton
                icon={ArrowUp}
                size="small"
                label="Move this row up"
                onClick={() => change(rows.toSpliced(index - 1, 2, row, rows[index - 1]))}
              />
            )}
          </div>
        </div>
      ))}
      <Button size="small" icon={Plus} className="add-row" onClick={() => change([...rows, {}])}>
        Add a row
      </Button>
    </div>
  );
}
