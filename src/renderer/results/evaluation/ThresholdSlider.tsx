import type { ReactNode } from 'react';
import type { ClassifierView } from '../../../engine/nodes/evaluate/classifier-view';
import { Button } from '../../ui';
import type { ViewProps } from '../kit/view';
import { forgetThreshold, useThreshold } from './use-threshold';
import './evaluation.css';

export function ThresholdSlider({ outcome, trainer, actions }: ViewProps): ReactNode {
  const view = outcome.view as ClassifierView;
  const [threshold, setThreshold] = useThreshold(outcome);
  if (view.cuts.length === 0) return null;
  const isMoved = threshold !== view.threshold;
  const needsCaution = isMoved && view.seenRows < view.rows;

  function apply(): void {
    if (!trainer) return;
    actions.setParams([{ node: trainer.id, param: 'threshold', value: threshold }]);
    forgetThreshold();
  }

  return (
    <div className="threshold">
      <label>
        Threshold
        <input
          type="range"
          aria-label="Threshold"
          min={0}
          max={1}
          step={0.01}
          value={threshold}
          onChange={(event) => setThreshold(event.target.valueAsNumber)}
        />
      </label>
      <output>{isMoved || String(threshold).length < 4 ? threshold.toFixed(2) : threshold}</output>
      <Button
        size="small"
        variant={isMoved ? 'primary' : 'normal'}
        aria-label="Apply threshold"
        disabled={!isMoved || !trainer}
        title={
          trainer
            ? 'Sets this threshold on the model'
            : 'A loaded model keeps its threshold, and so does one whose threshold is in the grid of Tune'
        }
        onClick={apply}
      >
        Apply
      </Button>
      <p data-caution={needsCaution}>
        {needsCaution
          ? 'A threshold chosen on test rows gives scores that are too optimistic. Check it on other rows.'
          : `Predicts “${view.classes[1]}” above this probability.`}
      </p>
    </div>
  );
}
