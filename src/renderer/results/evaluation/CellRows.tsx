import { ArrowLeft } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { MatrixCell } from '../../../charts/draw/ConfusionMatrix';
import type { ClassifierView } from '../../../engine/nodes/evaluate/classifier-view';
import { pluralize } from '../../../shared/wording';
import { Button } from '../../ui';
import { DataGrid } from '../grid/DataGrid';
import type { PageSource } from '../grid/source';
import type { ViewProps } from '../kit/view';
import './evaluation.css';

interface Props extends Pick<ViewProps, 'outcome' | 'ask'>, MatrixCell {
  threshold: number;
  rowCount: number;
  onClose(): void;
}

/** The rows of one cell of the confusion matrix, with the label and the model's answers first. */
export function CellRows(props: Props): ReactNode {
  const { outcome, ask, actual, predicted, threshold, rowCount, onClose } = props;
  const { classes, label, cuts } = outcome.view as ClassifierView;
  const [columns] = useState(outcome.tables.table.columns);
  const [errorMessage, setErrorMessage] = useState<string>();
  const source = useMemo((): PageSource => {
    const leads = (position: number): number => {
      const { name } = columns[position];
      return Number(name === label || name === 'prediction' || name.startsWith('probability_'));
    };
    const order = [...columns.keys()].sort((a, b) => leads(b) - leads(a));
    return {
      rowCount,
      columns: order.map((position) => columns[position]),
      page: (window) => ask('confusionRows', { ...window, actual, predicted, threshold, order }),
    };
  }, [ask, columns, label, actual, predicted, threshold, rowCount]);

  return (
    <div className="result-stack">
      <div className="result-toolbar">
        <Button size="small" icon={ArrowLeft} autoFocus onClick={onClose}>
          Back to the matrix
        </Button>
        <span className="truncate">
          <strong>{pluralize(rowCount, 'row')}</strong> of “{classes[actual]}”, predicted “
          {classes[predicted]}”{cuts.length > 0 && ` at threshold ${threshold}`}
        </span>
      </div>
      <div className="result-fill">
        <DataGrid
          label="Rows of the cell"
          source={source}
          notice={errorMessage}
          onError={setErrorMessage}
        />
      </div>
    </div>
  );
}
