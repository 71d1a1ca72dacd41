import { fail } from '../../shared/problems';
import { unsupported } from '../codegen/unsupported';
import type { LabelTransform } from '../recipe/model/label-transform';
import type { Task } from '../recipe/model/model';
import { param } from './params';

export interface QuantityParams {
  labelTransform?: LabelTransform | 'none';
  coverage?: number;
}

/** `defineModel` adds these to every model that can predict a quantity. */
export const quantityParams = {
  labelTransform: param
    .choice({
      label: 'Transform the label',
      help: 'For a skewed quantity, such as a price. The model learns the logarithm; predictions and metrics are in the label’s own units.',
      options: { none: 'No', log: 'Logarithm', log1p: 'Logarithm of 1 + the label' },
      advanced: true,
    })
    .default('none'),
  coverage: param
    .number({
      label: 'Prediction interval',
      help: 'For a quantity: the share of true values that the intervals should hold, such as 0.9. It takes up to five more fits.',
      min: 0.5,
      max: 0.999,
      advanced: true,
    })
    .optional(),
};

export function getLabelTransform({ labelTransform }: QuantityParams): LabelTransform | undefined {
  return labelTransform === 'none' ? undefined : labelTransform;
}

/** The first of these parameters that is in use. */
function findUsed(params: QuantityParams): { param: string; what: string } | undefined {
  if (getLabelTransform(params)) return { param: 'labelTransform', what: 'A transformed label' };
  if (params.coverage !== undefined) return { param: 'coverage', what: 'A prediction interval' };
  return undefined;
}

/** Either parameter makes the task regression. */
export function settleTask(params: QuantityParams, task: Task | undefined): Task | undefined {
  const used = findUsed(params);
  if (!used) return task;
  if (task === undefined || task === 'regression') return 'regression';
  return fail('bad-parameter', `${used.what} needs a quantity, but this model predicts classes.`, {
    param: used.param,
  });
}

/** Takes a node's parameters or a saved model. */
export function refuseOnSpark(params: QuantityParams): void {
  const used = findUsed(params);
  if (!used) return;
  unsupported(`${used.what} ("${used.param}") is not available on Spark.`);
}
