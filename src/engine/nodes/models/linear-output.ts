import type { Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import type { Trained } from '../../kit/define-model';
import { findCriticalValue, normalTwoSided, studentTwoSided } from '../../learn/distributions';
import { countWeightedRows } from '../../learn/fitting';
import type { LinearEquation, LinearState } from '../../learn/linear/equation';
import type { Inference } from '../../learn/linear/inference';
import type { LinearFit } from '../../learn/linear/problem';
import type { Moments } from '../../learn/moments';
import type { TrainingSet } from '../../recipe/model/training-set';
import { findReferenceLevels } from '../../table/vector';
import { explainCollinearFormula, warnOfIntercept } from './formula-advice';
import {
  bySlot,
  classNames,
  nameLearned,
  showsView,
  warnNotConverged,
  type CurveAxes,
  type ViewContext,
} from './training';
import type { Coefficient, LinearView } from './views';

export interface LinearDisplay {
  scale: LinearView['scale'];
  axes: CurveAxes;
  moments: Moments;
  /** Slots without a finite optimum, whose intervals would dwarf all others. */
  unbounded?: Set<number>;
}

function computePValue(statistic: number, { freedom }: Inference): number {
  return freedom === undefined ? normalTwoSided(statistic) : studentTwoSided(statistic, freedom);
}

/** By slot, and then the intercept's. */
function computePValues(
  { coefficients, intercept }: LinearEquation,
  inference: Inference,
): (number | null)[] {
  return [...coefficients, intercept].map((value, position) => {
    const error = inference.standardErrors[position];
    if (error === null || (error === 0 && value === 0)) return null;
    return error === 0 ? 0 : computePValue(value / error, inference);
  });
}

function computeOddsRatio(coefficient: number): number | undefined {
  const ratio = Math.exp(coefficient);
  return Number.isFinite(ratio) ? ratio : undefined;
}

/** The report's `result`. */
function buildLinearResult(
  { equations, inference }: Pick<LinearFit, 'equations' | 'inference'>,
  data: Pick<TrainingSet, 'slots' | 'classes'>,
): Record<string, unknown> {
  const { slots } = data;
  const named = equations.map(({ intercept, coefficients }) => ({
    intercept,
    coefficients: bySlot(slots, coefficients),
  }));
  if (named.length > 1) return { classes: bySlot(classNames(data), named) };
  if (!inference) return named[0];
  const pValues = computePValues(equations[0], inference);
  return {
    ...named[0],
    standardErrors: bySlot(slots, inference.standardErrors),
    pValues: bySlot(slots, pValues),
    interceptStandardError: inference.standardErrors[slots.length],
    interceptPValue: pValues[slots.length],
  };
}

function buildLinearView(fit: LinearFit, data: TrainingSet, display: LinearDisplay): LinearView {
  const { inference, losses } = fit;
  const { scale, moments, unbounded } = display;
  const { slots, sources } = data.features;
  const isSingle = fit.equations.length === 1;
  const critical = inference ? findCriticalValue(inference.freedom) : 0;
  const equations = fit.equations.map((equation, k) => {
    const pValues = inference && computePValues(equation, inference);
    const describe = (value: number, position: number): Coefficient => {
      const slot = slots.at(position);
      const variance = slot ? moments.slots[position].variance * moments.correction : 0;
      const coefficient: Coefficient = {
        slot: slot?.name ?? 'Intercept',
        value,
        featureStd: Math.sqrt(variance),
      };
      if (slot?.level !== undefined) coefficient.column = sources[slot.source].name;
      if (scale === 'log-odds' && isSingle) coefficient.oddsRatio = computeOddsRatio(value);
      const standardError = inference?.standardErrors[position] ?? null;
      if (standardError === null || unbounded?.has(position)) return coefficient;
      const interval: [number, number] = [
        value - critical * standardError,
        value + critical * standardError,
      ];
      return { ...coefficient, standardError, interval, pValue: pValues?.[position] ?? undefined };
    };
    return {
      className: classNames(data).at(isSingle ? 1 : k),
      intercept: describe(equation.intercept, slots.length),
      coefficients: equation.coefficients.map(describe),
    };
  });
  const loss = losses.length > 0 ? { ...display.axes, values: losses } : undefined;
  return {
    kind: 'linear',
    scale,
    learned: nameLearned(data),
    equations,
    references: findReferenceLevels(data.features),
    loss,
  };
}

export function adviseOnLinearFit(
  fit: LinearFit,
  data: TrainingSet,
  params: { maxIter: number; regParam: number; fitIntercept: boolean },
  reporter: Reporter,
): void {
  warnOfIntercept(data.features, params.fitIntercept, reporter);
  if (!fit.converged) warnNotConverged(params.maxIter, reporter);
  const [{ slots }, rows] = [data, countWeightedRows(data)];
  const isTooWide = params.regParam === 0 && slots.length > rows;
  if (fit.collinear.length === 0 && !isTooWide) return;
  const cause = isTooWide
    ? `There are ${pluralize(slots.length, 'feature')} but only ${pluralize(rows, 'row')}`
    : `The features ${formatNames(fit.collinear.map((slot) => slots[slot]))} can be computed from each other`;
  const known = isTooWide ? undefined : explainCollinearFormula(data.features, params.fitIntercept);
  const { remedy, fix } = known ?? {
    remedy: 'Leave some out, or add a penalty.',
    fix: { kind: 'set-param', label: 'Add a small penalty', param: 'regParam', value: 0.01 },
  };
  const message = `${cause}, so their separate coefficients mean little. ${remedy}`;
  reporter.warn('collinear-features', message, { fix });
}

export function buildLinearOutput(
  fit: LinearFit,
  data: TrainingSet,
  display: LinearDisplay,
  context: ViewContext,
): Trained<LinearState> {
  const { equations } = fit;
  const { length } = data.slots;
  const used = data.slots.filter((_, slot) =>
    equations.some(({ coefficients }) => coefficients[slot] !== 0),
  );
  return {
    state: { equations },
    result: buildLinearResult(fit, data),
    view: showsView(context) ? buildLinearView(fit, data, display) : undefined,
    headline: `${used.length < length ? `${used.length} of ` : ''}${pluralize(length, 'feature')}`,
  };
}
