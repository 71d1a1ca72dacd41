import type { Design } from '../../table/design';
import type { FitContext } from '../fitting';
import { weightByCode } from '../moments';
import { logOddsToProbabilities, softmax } from '../probabilities';
import { sum } from '../vectors';
import { Basis } from './basis';
import { computeAllMargins, type LinearEquation, type LinearState } from './equation';
import { computeStandardErrors, factorizeHessian, findCollinearSlots } from './inference';
import type { Loss } from './losses';
import {
  solverOptions,
  withSolver,
  type LinearExamples,
  type LinearFit,
  type LinearSettings,
} from './problem';

/** Stands in for the share of a class whose rows all weigh nothing. */
const MIN_SHARE = 1e-12;

export interface LogisticSettings extends LinearSettings {
  classes: number;
  isMultinomial: boolean;
}

/** Without coefficients, and with the intercepts that give each class its share. */
function buildStartPoint(
  data: LinearExamples,
  settings: LogisticSettings,
  side: number,
): Float64Array {
  const logShares = weightByCode(data.targets, settings.classes, data.weights).map((weight) =>
    Math.log(Math.max(weight / data.moments.totalWeight, MIN_SHARE)),
  );
  const intercepts = settings.isMultinomial ? logShares : [logShares[1] - logShares[0]];
  const start = new Float64Array(side * intercepts.length);
  if (settings.fitIntercept) intercepts.forEach((value, k) => (start[(k + 1) * side - 1] = value));
  return start;
}

/** Adding the same to every class changes no probability, so MLlib reports centred values. */
function centre(equations: LinearEquation[], coefficientsToo: boolean): LinearEquation[] {
  const average = (read: (equation: LinearEquation) => number): number =>
    sum(equations.map(read)) / equations.length;
  const meanIntercept = average(({ intercept }) => intercept);
  const means = equations[0].coefficients.map((_, slot) =>
    coefficientsToo ? average(({ coefficients }) => coefficients[slot]) : 0,
  );
  return equations.map(({ intercept, coefficients }) => ({
    intercept: intercept - meanIntercept,
    coefficients: coefficients.map((value, slot) => value - means[slot]),
  }));
}

export async function fitLogistic(
  data: LinearExamples,
  settings: LogisticSettings,
  context: FitContext,
  wantsInference: boolean,
): Promise<LinearFit> {
  const { regParam, classes, isMultinomial, standardization, maxNewtonCoefficients } = settings;
  const { design, moments } = data;
  const basis = new Basis(design, moments, moments.correction, settings.fitIntercept);
  const l1 = regParam * settings.elasticNetParam;
  const equations = isMultinomial ? classes : 1;
  const problem = {
    data,
    basis,
    equations,
    l1,
    l2: regParam - l1,
    standardization,
    maxNewtonCoefficients,
  };
  const loss: Loss = isMultinomial ? { kind: 'softmax', classes } : { kind: 'logistic' };
  const diagnoses = wantsInference && regParam === 0;
  const options = {
    ...solverOptions(settings, context),
    wantsHessian: diagnoses && !isMultinomial,
    trustsSample: regParam > l1,
  };
  const { point, losses, converged, firstHessian, hessian } = await withSolver(
    problem,
    context,
    (minimise) => minimise(loss, buildStartPoint(data, settings, basis.side), options),
  );

  const found = basis.equations(point);
  const fit = {
    equations: isMultinomial ? centre(found, regParam === 0) : found,
    losses,
    converged,
  };
  if (!diagnoses || !firstHessian || !hessian) return { ...fit, collinear: [] };
  // Later Hessians also become singular where classes separate, which is not collinearity.
  const collinear = findCollinearSlots(
    factorizeHessian(firstHessian, basis, context),
    basis,
    context,
  );
  if (isMultinomial || !converged) return { ...fit, collinear };
  const factor = factorizeHessian(hessian, basis, context);
  const standardErrors = computeStandardErrors(
    factor,
    basis,
    1 / moments.totalWeight,
    collinear,
    context,
  );
  return { ...fit, collinear, inference: { standardErrors } };
}

export function logisticProbabilities(state: LinearState, design: Design): Float64Array[] {
  const margins = computeAllMargins(state, design);
  return margins.length === 1 ? logOddsToProbabilities(margins) : softmax(margins);
}
