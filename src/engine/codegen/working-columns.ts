/** The working columns that both the nodes' code and the Python helpers refer to. */
export const WORKING_COLUMNS = {
  /** A vector's values as an array, while a saved model scores it. */
  slots: '_key',
  fold: '_fold',
  /** A learner's probabilities as a vector. */
  shares: '_shares',
  probability: '_probability',
  prediction: '_prediction',
} as const;

/** The working columns that stay inside one helper or node. */
const INTERNAL =
  /^_(row|draw|rank|size|before|holdout|level\d*|codes?\d*|term\d+|kept\d+|vector\d*|original|features|label|weight|raw\d*|shares\d+)$/;

/** Whether Spark code uses this name for a temporary column, so that a user's column cannot. */
export function isWorkingColumn(name: string): boolean {
  return Object.values<string>(WORKING_COLUMNS).includes(name) || INTERNAL.test(name);
}
