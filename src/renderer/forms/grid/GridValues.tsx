import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ParamSpec } from '../../../engine/kit/params';
import type { Json } from '../../../shared/json';
import { toggleItem } from '../../state/records';
import { Button, Checkbox, classes, IconButton } from '../../ui';
import { describeChoice, listChosenNames, parseChoice } from '../controls/column-choice';
import type { ParentControlProps } from '../controls/control';
import { ListInput } from '../controls/ListControl';
import { useUpstream } from '../controls/upstream';
import { parseScalar, toText } from '../controls/values';
import { listCombinations } from './grid-values';

interface GridValuesProps extends Pick<ParentControlProps, 'ParamControl'> {
  id: string;
  node: string;
  spec: ParamSpec;
  /** What the node itself has. */
  current: Json | undefined;
  values: Json[];
  onChange(values: Json[]): void;
}

const MAX_COMBINED = 7;

/** One line a value; the open one has the parameter's own control. */
function EachValue(props: GridValuesProps): ReactNode {
  const { id, node, spec, current, values, onChange, ParamControl } = props;
  const [open, setOpen] = useState<number>();
  const upstream = useUpstream(node);
  const isColumns = spec.control.kind === 'columns';
  const names = isColumns ? listChosenNames(parseChoice(current), upstream.columns) : [];
  const describe = (value: Json): string =>
    isColumns ? describeChoice(parseChoice(value)) : toText(value);

  function replace(changed: Json[], opened?: number): void {
    onChange(changed);
    setOpen(opened);
  }

  return (
    <>
      <div
        className={classes('form-stack grid-values', open === undefined && 'grid-values-closed')}
      >
        {values.map((value, index) => (
          <div key={index} className="form-stack">
            <div className="form-row">
              <button
                type="button"
                className="input select truncate"
                aria-expanded={open === index}
                title={describe(value)}
                onClick={() => setOpen(open === index ? undefined : index)}
              >
                {describe(value) || 'Empty'}
              </button>
              <IconButton
                icon={X}
                size="small"
                label="Remove this value"
                onClick={() => replace(values.toSpliced(index, 1))}
              />
            </div>
            {open === index && (
              <ParamControl
                {...upstream}
                id={id}
                spec={{ ...spec, required: true, default: undefined }}
                value={value ?? undefined}
                problems={[]}
                onChange={(changed) => onChange(values.with(index, changed ?? null))}
              />
            )}
          </div>
        ))}
      </div>
      <div className="chips">
        <Button
          size="small"
          icon={Plus}
          onClick={() => replace([...values, values.at(-1) ?? current ?? null], values.length)}
        >
          Add a value
        </Button>
        {names.length > 1 && names.length <= MAX_COMBINED && (
          <Button
            size="small"
            title={`Of ${names.join(', ')}`}
            onClick={() => replace(listCombinations(names))}
          >
            All {2 ** names.length - 1} combinations
          </Button>
        )}
      </div>
    </>
  );
}

export function GridValues(props: GridValuesProps): ReactNode {
  const {
    id,
    spec: { control },
    values,
    onChange,
  } = props;
  if (control.kind === 'number')
    return <ListInput {...{ id, values, onChange }} numbers={control} />;
  if (control.kind === 'text') return <ListInput {...{ id, values, onChange }} />;
  if (control.kind === 'scalar')
    return <ListInput {...{ id, values, onChange }} parse={parseScalar} />;
  if (control.kind !== 'choice' && control.kind !== 'boolean') return <EachValue {...props} />;
  const yesNo = [
    { value: true, label: 'Yes' },
    { value: false, label: 'No' },
  ];
  return (control.kind === 'choice' ? control.options : yesNo).map(({ value, label }) => (
    <Checkbox
      key={label}
      label={label}
      checked={values.includes(value)}
      onChange={(isIn) => onChange(toggleItem(values, value, isIn))}
    />
  ));
}
