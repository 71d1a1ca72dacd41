import type { ComponentType } from 'react';
import type { ParamSpec } from '../../../engine/kit/params';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { Json } from '../../../shared/json';
import type { Problem } from '../../../shared/problems';

/** What every widget that edits one parameter gets. The form draws its label, help and problems. */
export interface ControlProps {
  /** For the focusable element; the label has the id `${id}-label`. */
  id: string;
  spec: ParamSpec;
  /** Undefined where the file leaves the parameter out. */
  value: Json | undefined;
  /** The value that the node detected for an omitted parameter. */
  detected?: Json;
  /** The columns that arrive at the node. */
  columns: ColumnSummary[];
  /** The columns of each linked table, by the id of its node. */
  tables: Record<string, ColumnSummary[]>;
  /** The problems of this parameter. */
  problems: Problem[];
  onChange(value: Json | undefined): void;
}

/** For a control that holds other parameters, such as the rows of a grid. */
export interface ParentControlProps extends ControlProps {
  /** Draws the control of any parameter. */
  ParamControl: ComponentType<ControlProps>;
}
