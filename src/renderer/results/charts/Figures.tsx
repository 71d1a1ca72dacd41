import type { ReactNode } from 'react';
import { CsvButton } from '../explore/CsvButton';
import { tableRows } from '../specs/rows';
import type { TableSpec } from '../specs/spec';
import type { ViewActions } from '../view';
import { FigureTable } from './FigureTable';

/** A table of figures that can be exported. */
export function Figures({ spec, actions }: { spec: TableSpec; actions?: ViewActions }): ReactNode {
  const button = actions && (
    <CsvButton title={spec.title} rows={() => tableRows(spec)} actions={actions} />
  );
  return <FigureTable spec={spec} control={button} />;
}
