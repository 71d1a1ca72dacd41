import type { Fix, Reporter } from '../../../shared/problems';
import { findRedundantInputs, type FittedTerms } from '../../kit/formula-terms';
import { getLineage, listAncestry } from '../../table/lineage';
import type { Field } from '../../table/types';

const NO_INTERCEPT: Fix = {
  kind: 'set-param',
  label: 'Fit no intercept',
  param: 'fitIntercept',
  value: false,
};

function findFormula(features: Field): FittedTerms | undefined {
  const formula = listAncestry(getLineage(features)).findLast(
    (lineage) => lineage.kind === 'step' && lineage.step === 'formula',
  );
  return formula?.kind === 'step' ? (formula.state as unknown as FittedTerms) : undefined;
}

export function warnOfIntercept(features: Field, fitIntercept: boolean, reporter: Reporter): void {
  if (!fitIntercept || !findFormula(features)?.omitsIntercept) return;
  reporter.warn(
    'intercept-fitted',
    'The formula asks for no intercept, but this model fits one. As in MLlib, "- 1" only changes ' +
      'how categories are encoded.',
    { param: 'fitIntercept', fix: NO_INTERCEPT },
  );
}

/** Why a formula makes its own features collinear, where it does. */
export function explainCollinearFormula(
  features: Field,
  fitIntercept: boolean,
): { remedy: string; fix: Fix } | undefined {
  const { encodings = [], terms = [], omitsIntercept } = findFormula(features) ?? {};
  const isCategory = (input: number): boolean => encodings[input] !== null;
  if (
    terms.some((term) => !term.reduced && findRedundantInputs(term, terms, isCategory).length > 0)
  ) {
    return {
      remedy:
        "As in MLlib, the formula's interaction keeps every level of its category, which is one too many.",
      fix: {
        kind: 'set-param-above',
        label: 'Drop the redundant level',
        type: 'formula',
        param: 'dropRedundant',
        value: true,
      },
    };
  }
  const hasCategory = terms.some(({ inputs }) => inputs.length === 1 && isCategory(inputs[0]));
  if (!omitsIntercept || !fitIntercept || !hasCategory) return undefined;
  const remedy =
    'With "- 1" the formula keeps every level of a category, and they add up to the intercept.';
  return { remedy, fix: NO_INTERCEPT };
}
