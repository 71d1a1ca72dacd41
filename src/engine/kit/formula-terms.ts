/** A term in the fitted state of a formula. The numbers are positions among the formula's inputs. */
export interface FittedTerm {
  inputs: number[];
  /** A category on its own leaves out its last level. */
  dropsLast: boolean;
  /** The categories of an interaction that leave out their last level. */
  reduced?: number[];
}

export interface FittedTerms<Encoding = unknown> {
  /** By input: all levels of a category, or null for a number or vector. */
  encodings: (Encoding | null)[];
  terms: FittedTerm[];
  /** The formula has `- 1` or `+ 0`. */
  omitsIntercept?: true;
}

/** R's rule: a category's last level adds nothing if the rest of its interaction is a term too. */
export function findRedundantInputs(
  { inputs }: FittedTerm,
  terms: FittedTerm[],
  isCategory: (input: number) => boolean,
): number[] {
  const isRest = (other: FittedTerm, left: number): boolean =>
    other.inputs.length === inputs.length - 1 &&
    other.inputs.every((input) => input !== left && inputs.includes(input));
  return inputs.filter((input) => isCategory(input) && terms.some((other) => isRest(other, input)));
}
