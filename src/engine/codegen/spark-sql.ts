import { pluralize } from '../../shared/wording';
import type { LinearEquation } from '../learn/linear/equation';
import type { TreeNode } from '../learn/trees/tree';
import type { StepLineage } from '../table/lineage';
import { construct, type Call } from './python';
import { unsupported } from './unsupported';
import { WORKING_COLUMNS } from './working-columns';

const SLOTS = WORKING_COLUMNS.slots;

/** More would make an expression that Spark takes minutes to plan. */
const MAX_TREE_NODES = 20_000;

export const numberSql = (value: number): string => `${value}D`;

export const arraySql = (items: (number | string)[]): string =>
  `array(${items.map((item) => (typeof item === 'number' ? numberSql(item) : item)).join(', ')})`;

/** The sum over the slots of `term`, which can use a slot's value `x` and its position `i`. */
export function slotSumSql(term: string, start = 0): string {
  return `aggregate(transform(${SLOTS}, (x, i) -> ${term}), ${numberSql(start)}, (sum, term) -> sum + term)`;
}

export function marginSql({ coefficients, intercept }: LinearEquation): string {
  return slotSumSql(`x * ${arraySql(coefficients)}[i]`, intercept);
}

/** A one-element array gives a name to a value that SQL needs more than once. */
export function bindName(value: string, name: string, body: string): string {
  return `transform(array(${value}), ${name} -> ${body})[0]`;
}

export function softmaxSql(scores: string[]): string {
  const odds = bindName(
    arraySql(scores),
    'logits',
    'transform(logits, own -> exp(own - array_max(logits)))',
  );
  return bindName(
    odds,
    'odds',
    'transform(odds, own -> own / aggregate(odds, 0D, (a, b) -> a + b))',
  );
}

/** Probabilities from the log-odds of the positive class, or of each class against the rest. */
export function oddsSql(logOdds: string[]): string {
  if (logOdds.length === 1) return softmaxSql(['0D', logOdds[0]]);
  return softmaxSql(logOdds.map((own) => `-log1p(exp(least(700D, -(${own}))))`));
}

export function nearestSql(distances: string[]): string {
  return `array(${bindName(arraySql(distances), 'gaps', 'array_position(gaps, array_min(gaps)) - 1')})`;
}

/** The sum of the trees' values, each times its factor, as an array. */
export function treesSql(trees: TreeNode[], getFactor: (position: number) => number): string {
  let nodes = 0;
  const writeTree = ({ value, split }: TreeNode, factor: number): string => {
    if (++nodes > MAX_TREE_NODES) {
      unsupported(
        `Spark cannot score a saved model whose trees have more than ${pluralize(MAX_TREE_NODES, 'node')}. Train the model on Spark instead.`,
      );
    }
    if (!split) return arraySql(value.map((own) => own * factor));
    const test =
      'threshold' in split
        ? `<= ${numberSql(split.threshold)}`
        : `IN (${split.categories.join(', ')})`;
    return `IF(${SLOTS}[${split.slot}] ${test}, ${writeTree(split.left, factor)}, ${writeTree(split.right, factor)})`;
  };
  const values = arraySql(trees.map((tree, position) => writeTree(tree, getFactor(position))));
  const zeros = arraySql(trees[0].value.map(() => 0));
  return `aggregate(${values}, ${zeros}, (sum, own) -> zip_with(sum, own, (a, b) -> a + b))`;
}

export function buildSlotStage({ name, inputs }: StepLineage, sql: string, width: number): Call {
  return construct('SlotExpression', { inputCol: inputs[0].name, outputCol: name, sql, width });
}
