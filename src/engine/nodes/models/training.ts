import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { RunContext } from '../../kit/definition';
import type { FitContext } from '../../learn/fitting';
import { computeDesignMoments, type Moments } from '../../learn/moments';
import { formatTransformed } from '../../recipe/model/label-transform';
import type { TrainingSet } from '../../recipe/model/training-set';
import type { LossCurve, TrainingPartial } from './views';

export type CurveAxes = Omit<LossCurve, 'values'>;

/** What numeric code needs of a run. With `axes`, its losses stream to the result view. */
export function createFitContext(context: RunContext, axes?: CurveAxes): FitContext {
  return {
    pool: context.pool,
    checkCancelled: context.checkCancelled,
    report(share, values) {
      if (context.isTrial) return;
      const partial: TrainingPartial | undefined = axes && {
        kind: 'training',
        loss: { ...axes, values },
      };
      context.progress(share, partial);
    },
  };
}

/** Decides whether a model builds its view; a run on Spark has no trials. */
export type ViewContext = Pick<RunContext, 'wantsView'> & { isTrial?: boolean };

export function showsView(context: ViewContext): boolean {
  return context.wantsView && !context.isTrial;
}

/** The slots' means and variances, which must be finite. */
export async function measureFeatures(
  { design, weights, slots }: TrainingSet,
  context: RunContext,
): Promise<Moments> {
  const moments = await computeDesignMoments(design, weights, createFitContext(context));
  const broken = moments.slots.findIndex(({ variance }) => !Number.isFinite(variance));
  if (broken >= 0) {
    const message = `The feature "${slots[broken]}" has values that are infinite, or too large to square.`;
    fail('infinite-values', `${message} Filter them out, or rescale the column.`);
  }
  return moments;
}

export function classNames({ classes }: Pick<TrainingSet, 'classes'>): string[] {
  return classes?.values.map(String) ?? [];
}

/** What the model learned, if that is not the label itself. */
export function nameLearned({ label, labelTransform }: TrainingSet): string | undefined {
  return labelTransform && formatTransformed(label?.name ?? '', labelTransform);
}

export function bySlot<T>(slots: string[], values: ArrayLike<T>): Record<string, T> {
  return Object.fromEntries(slots.map((slot, position) => [slot, values[position]]));
}

export function warnNotConverged(maxIter: number, reporter: Reporter): void {
  const value = Math.max(100, maxIter * 5);
  reporter.warn(
    'not-converged',
    `The fit was still improving when it stopped after ${pluralize(maxIter, 'iteration')}.`,
    {
      param: 'maxIter',
      fix: {
        kind: 'set-param',
        label: `Allow ${pluralize(value, 'iteration')}`,
        param: 'maxIter',
        value,
      },
    },
  );
}
