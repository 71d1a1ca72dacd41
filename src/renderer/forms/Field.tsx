import { RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Fix } from '../../shared/problems';
import { isUnfinished } from '../state/results';
import { classes, IconButton, ProblemList } from '../ui';
import type { ControlProps } from './controls/control';
import { ParamControl } from './ParamControl';

export function Field({ onFix, ...props }: ControlProps & { onFix(fix: Fix): void }): ReactNode {
  const { id, spec, value, onChange } = props;
  const problems = props.problems.filter((problem) => !isUnfinished(problem));
  const isNeeded =
    value === undefined && (spec.required || problems.length < props.problems.length);
  const isSwitch = spec.control.kind === 'boolean' && spec.default !== undefined;
  // MLlib users know a parameter by its name.
  const showsName = /[A-Z]/.test(spec.name) && !isSwitch;
  return (
    <div className={classes('field', isSwitch && 'field-switch')} data-param={spec.name}>
      <div className="field-heading">
        <label id={`${id}-label`} htmlFor={id} title={spec.name}>
          {spec.label}
        </label>
        {isNeeded && <span className="field-needed">Required</span>}
        {showsName && <code className="muted truncate">{spec.name}</code>}
        {value !== undefined && !spec.required && !isSwitch && (
          <IconButton
            icon={RotateCcw}
            size="small"
            label="Reset to the default"
            onClick={() => onChange(undefined)}
          />
        )}
      </div>
      <div className="field-control form-stack">
        <ParamControl {...props} problems={problems} />
      </div>
      <ProblemList problems={problems} onFix={onFix} />
      <p className="field-help">{spec.help}</p>
    </div>
  );
}
