import { pluralize } from '../../../shared/wording';
import type { Trained } from '../../kit/define-model';
import type { BayesState, BayesType } from '../../learn/linear/bayes';
import type { TrainingSet } from '../../recipe/model/training-set';
import { bySlot, classNames, showsView, type ViewContext } from './training';
import type { BayesView } from './views';

const READINGS: Record<BayesType, { measure: string; of(theta: number): number }> = {
  multinomial: { measure: 'Share of the counts', of: Math.exp },
  complement: {
    measure: 'Share of the counts in the other classes',
    of: (theta) => Math.exp(-theta),
  },
  bernoulli: { measure: 'Probability', of: Math.exp },
  gaussian: { measure: 'Mean', of: (theta) => theta },
};

export function buildBayesOutput(
  state: BayesState,
  data: TrainingSet,
  context: ViewContext,
): Trained<BayesState> {
  if (context.isTrial) return { state };
  const { modelType, pi, theta, sigma } = state;
  const { measure, of } = READINGS[modelType];
  const names = classNames(data);
  const classes = names.map((name, k) => ({
    name,
    prior: Math.exp(pi[k]),
    values: theta[k].map((value) => of(value)),
    stds: sigma?.[k].map(Math.sqrt),
  }));
  const view: BayesView = { kind: 'bayes', modelType, slots: data.slots, measure, classes };
  return {
    state,
    result: { priors: bySlot(names, pi.map(Math.exp)) },
    view: showsView(context) ? view : undefined,
    headline: pluralize(names.length, 'class', 'classes'),
  };
}
