import { lazy, Suspense, type ComponentType, type ReactNode } from 'react';
import type { Control } from '../../engine/kit/params';
import { CellsControl } from './cells/CellsControl';
import { ColumnControl } from './controls/ColumnControl';
import { ColumnsControl } from './controls/ColumnsControl';
import type { ControlProps, ParentControlProps } from './controls/control';
import { FormulaControl } from './controls/FormulaControl';
import { ListControl } from './controls/ListControl';
import { MappingControl } from './controls/MappingControl';
import { RecordsControl } from './controls/RecordsControl';
import { ReplacementsControl } from './controls/ReplacementsControl';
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

const CONTROLS: Record<Control['kind'], ComponentType<ParentControlProps>> = {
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
  cells: CellsControl,
  formula: FormulaControl,
  list: ListControl,
  mapping: MappingControl,
  replacements: ReplacementsControl,
  records: RecordsControl,
  grid: GridControl,
};

export function ParamControl(props: ControlProps): ReactNode {
  const Chosen = CONTROLS[props.spec.control.kind];
  return (
    <Suspense fallback={<div className="input" />}>
      <Chosen {...props} ParamControl={ParamControl} />
    </Suspense>
  );
}
