import type { Json } from '../../../shared/json';
import { call, type Value } from '../../codegen/python';
import { marginSql } from '../../codegen/spark-sql';
import { fetchAttributes } from '../../kit/spark-steps';
import type { ReportContext, Reported } from '../../kit/spark-translation';
import type { LinearEquation, LinearState } from '../../learn/linear/equation';
import type { LinearFit } from '../../learn/linear/problem';
import type { Moments } from '../../learn/moments';
import type { Model } from '../../recipe/model/model';
import type { TrainingParams } from '../../recipe/model/training-set';
import { adviseOnLinearFit, buildLinearOutput, type LinearDisplay } from './linear-output';
import { fetchModel } from './spark-models';

interface LinearParams extends TrainingParams {
  regParam: number;
  maxIter: number;
  fitIntercept: boolean;
}

export async function fetchMoments(rows: Value, context: ReportContext): Promise<Moments> {
  const { mean, variance, count } = await context.ask<{
    mean: number[];
    variance: number[];
    count: number;
  }>(call('summarize_slots', rows));
  const slots = mean.map((own, slot) => ({
    mean: own,
    variance: variance[slot],
    min: NaN,
    max: NaN,
  }));
  return { totalWeight: count, correction: 1, slots };
}

async function fetchEquations(
  scale: LinearDisplay['scale'],
  context: ReportContext,
): Promise<LinearEquation[]> {
  if (scale !== 'log-odds')
    return fetchAttributes<LinearEquation>(context, 'coefficients', 'intercept');
  type Matrices = { coefficientMatrix: number[][]; interceptVector: number[] };
  const [fit] = await fetchAttributes<Matrices>(context, 'coefficientMatrix', 'interceptVector');
  return fit.coefficientMatrix.map((coefficients, k) => ({
    coefficients,
    intercept: fit.interceptVector[k],
  }));
}

/** The report of linear regression, logistic regression and the linear SVM. */
export async function reportLinear(
  params: LinearParams,
  display: Pick<LinearDisplay, 'scale' | 'axes'>,
  context: ReportContext,
): Promise<Reported> {
  const { model, data, rows } = await fetchModel(params, context);
  const equations = await fetchEquations(display.scale, context);
  const trained = { ...model, state: { equations } as unknown as Json };
  const history = await context.ask<number[]>(call('objective_history', context.fitted));
  const isEstimable = params.regParam === 0 && equations.length === 1 && display.scale !== 'margin';
  const inferred = isEstimable
    ? await context.ask<Pick<LinearFit, 'collinear' | 'inference'>>(
        call('linear_inference', rows, model.label?.name ?? '', params.fitIntercept),
      )
    : { collinear: [] };
  const losses = history.length > 1 ? history : [];
  const fit = { equations, losses, converged: losses.length <= params.maxIter, ...inferred };
  adviseOnLinearFit(fit, data, params, context);
  const moments = context.wantsView
    ? await fetchMoments(rows, context)
    : { totalWeight: 0, correction: 1, slots: [] };
  const { result, view, headline } = buildLinearOutput(fit, data, { ...display, moments }, context);
  return { model: trained, result, view, headline };
}

export function buildMarginsSql({ state }: Model): string[] {
  return (state as unknown as LinearState).equations.map(marginSql);
}
