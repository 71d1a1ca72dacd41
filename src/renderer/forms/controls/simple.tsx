import { FolderOpen, Folders } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { choosePath } from '../../state/paths';
import { Button, IconButton, Select, Switch, TextInput, toastError } from '../../ui';
import type { ControlProps } from './control';
import { useDraft } from './use-draft';
import { fallbackText, parseNumber, parseScalar, toText } from './values';

function fieldProps({ id, spec, detected, problems }: ControlProps): ComponentProps<'input'> {
  return {
    id,
    placeholder: fallbackText(spec, detected),
    'aria-labelledby': `${id}-label`,
    'aria-invalid': problems.some(({ severity }) => severity === 'error'),
  };
}

export function InputError({ children }: { children: string | undefined }): ReactNode {
  if (!children) return null;
  return (
    <p className="input-error" role="alert">
      {children}
    </p>
  );
}

export function NumberControl(props: ControlProps): ReactNode {
  const { spec, value, onChange } = props;
  const draft = useDraft(toText(value));
  const parse = (text: string): number | string | undefined =>
    text.trim() === ''
      ? undefined
      : parseNumber(text, spec.control.kind === 'number' ? spec.control : {});
  const parsed = parse(draft.text);
  const inputError =
    typeof parsed === 'string' && draft.text !== toText(value) ? parsed : undefined;

  function type(text: string): void {
    const number = parse(text);
    if (typeof number === 'string') return draft.keep(text);
    draft.keep(text, toText(number));
    onChange(number);
  }

  const inUse = toText(value) || fallbackText(spec, props.detected);
  return (
    <>
      <TextInput
        {...fieldProps(props)}
        {...(inputError ? { 'aria-invalid': true } : {})}
        inputMode="decimal"
        value={draft.text}
        onChange={({ target }) => type(target.value)}
      />
      <InputError>
        {inputError && (inUse ? `${inputError} The value is still ${inUse}.` : inputError)}
      </InputError>
    </>
  );
}

export function TextControl(props: ControlProps): ReactNode {
  const { spec, value, onChange } = props;
  const parse = spec.control.kind === 'scalar' ? parseScalar : String;
  return (
    <TextInput
      {...fieldProps(props)}
      value={toText(value)}
      onChange={({ target }) => onChange(target.value === '' ? undefined : parse(target.value))}
    />
  );
}

const YES_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** Also for a boolean that the node detects by default. */
export function ChoiceControl({ id, spec, value, detected, onChange }: ControlProps): ReactNode {
  const isChoice = spec.control.kind === 'choice';
  const options = spec.control.kind === 'choice' ? [...spec.control.options] : [...YES_NO];
  const shown = toText(value ?? spec.default);
  if (spec.default === undefined) {
    options.unshift({
      value: '',
      label: fallbackText(spec, detected) || (spec.required ? 'Choose…' : 'Automatic'),
    });
  }
  if (!options.some((option) => option.value === shown))
    options.push({ value: shown, label: `${shown} (not valid)` });

  function choose(chosen: string): void {
    if (chosen === '' || chosen === spec.default) onChange(undefined);
    else onChange(isChoice ? chosen : chosen === 'true');
  }

  return (
    <Select
      id={id}
      aria-labelledby={`${id}-label`}
      value={shown}
      options={options}
      onChange={choose}
    />
  );
}

export function BooleanControl(props: ControlProps): ReactNode {
  const { id, spec, value, onChange } = props;
  if (spec.default === undefined) return <ChoiceControl {...props} />;
  return (
    <Switch
      id={id}
      aria-labelledby={`${id}-label`}
      checked={(value ?? spec.default) === true}
      onChange={(checked) => onChange(checked === spec.default ? undefined : checked)}
    />
  );
}

interface DeferredInputProps extends ComponentProps<'input'> {
  value: string;
  onCommit(text: string): void;
}

/** Commits on Enter or blur, for values where half-typed text would mean something else. */
export function DeferredInput({ value, onCommit, ...rest }: DeferredInputProps): ReactNode {
  const draft = useDraft(value);
  function commit(): void {
    if (draft.text !== value) onCommit(draft.text);
    draft.drop();
  }
  return (
    <TextInput
      {...rest}
      value={draft.text}
      onChange={({ target }) => draft.keep(target.value)}
      onBlur={commit}
      onKeyDown={({ key }) => key === 'Enter' && commit()}
    />
  );
}

export function PathControl(props: ControlProps): ReactNode {
  const { spec, value, onChange } = props;
  const { control } = spec;
  async function browse(isFolder?: boolean): Promise<void> {
    const path = control.kind === 'path' && (await choosePath({ ...control, isFolder }));
    if (path) onChange(path);
  }
  return (
    <div className="form-row">
      <DeferredInput
        {...fieldProps(props)}
        title={toText(value)}
        value={toText(value)}
        onCommit={(text) => onChange(text.trim() || undefined)}
      />
      <Button icon={FolderOpen} onClick={() => browse().catch(toastError)}>
        Browse…
      </Button>
      {control.kind === 'path' && control.folders && (
        <IconButton
          icon={Folders}
          label="Choose a folder"
          onClick={() => browse(true).catch(toastError)}
        />
      )}
    </div>
  );
}
