import { pluralize } from '../../../shared/wording';
import type { Trained } from '../../kit/define-model';
import type { ClustersState, KMeansFit } from '../../learn/k-means';
import type { Moments } from '../../learn/moments';
import { bySlot, showsView, type ViewContext } from './training';
import type { ClustersView } from './views';

export const COST_AXES = { measure: 'Sum of squared distances', step: 'Iteration' };

export function buildClustersOutput(
  { centers, sizes, costs }: KMeansFit,
  slots: string[],
  moments: Moments,
  context: ViewContext,
): Trained<ClustersState> {
  const view: ClustersView = {
    kind: 'clusters',
    slots,
    means: moments.slots.map(({ mean }) => mean),
    stds: moments.slots.map(({ variance }) => Math.sqrt(variance * moments.correction)),
    clusters: centers.map((center, cluster) => ({ size: sizes[cluster], center })),
    loss: { ...COST_AXES, values: costs },
  };
  return {
    state: { centers },
    result: {
      centers: centers.map((center) => bySlot(slots, center)),
      sizes,
      trainingCost: costs.at(-1),
    },
    view: showsView(context) ? view : undefined,
    headline: pluralize(centers.length, 'cluster'),
  };
}
