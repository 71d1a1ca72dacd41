import type { ReactNode } from 'react';
import { FigureTable } from '../../../charts/draw/FigureTable';
import { tableRows } from '../../../charts/rows';
import type { TableSpec } from '../../../charts/spec';
import type { ViewActions } from '../kit/view';
import { CsvButton } from './CsvButton';

/** A table of figures that can be exported. */
export function Figures({ spec, actions }: { spec: TableSpec; actions?: ViewActions }): ReactNode {
  const button = actions && (
    <CsvButton title={spec.title} rows={() => tableRows(spec)} actions={actions} />
  );
  return <FigureTable spec={spec} control={button} />;
}
