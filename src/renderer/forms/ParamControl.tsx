import { lazy, Suspense, type ComponentType, type ReactNode } from 'react';
import type { Control, ParamSpec } from '../../engine/kit/params';
import type { Json } from '../../shared/json';
import { own } from '../state/records';
import type { ControlProps } from './control';
import { ColumnControl } from './controls/ColumnControl';
import { ColumnsControl } from './controls/ColumnsControl';
import { FormulaControl } from './controls/FormulaControl';
import { ListControl } from './controls/ListControl';
import { MappingControl } from './controls/MappingControl';
import { RecordsControl } from './controls/RecordsControl';
import {
  BooleanControl,
  ChoiceControl,
  NumberControl,
  PathControl,
  TextControl,
} from './controls/simple';
import { GridControl } from './grid/GridControl';

const ExpressionControl = lazy(async () => ({
  default: (await import('./sql/ExpressionControl')).ExpressionControl,
}));
const QueryControl = lazy(async () => ({
  default: (await import('./sql/QueryControl')).QueryControl,
}));

const CONTROLS: Record<Control['kind'], ComponentType<ControlProps>> = {
  number: NumberControl,
  boolean: BooleanControl,
  text: TextControl,
  scalar: TextControl,
  choice: ChoiceControl,
  column: ColumnControl,
  columns: ColumnsControl,
  path: PathControl,
  expression: ExpressionControl,
  query: QueryControl,
  formula: FormulaControl,
  list: ListControl,
  mapping: MappingControl,
  records: RecordsControl,
  grid: GridControl,
};

export function ParamControl(props: ControlProps): ReactNode {
  const Chosen = CONTROLS[props.spec.control.kind];
  return (
    <Suspense fallback={<div className="input" />}>
      <Chosen {...props} />
    </Suspense>
  );
}

/** A parameter that is set is always shown, so that nothing takes effect unseen. */
export function isShown(
  spec: ParamSpec,
  all: ParamSpec[],
  values?: Record<string, Json>,
  detected?: Record<string, Json>,
): boolean {
  if (!spec.when || own(values, spec.name) !== undefined) return true;
  const { param, is } = spec.when;
  const deciding =
    own(values, param) ?? all.find(({ name }) => name === param)?.default ?? own(detected, param);
  return deciding === undefined || is.includes(deciding);
}
