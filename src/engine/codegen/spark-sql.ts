import { counted } from '../../shared/wording';
import type { LinearEquation } from '../learn/linear/equation';
import type { TreeNode } from '../learn/trees/tree';
import type { StepLineage } from '../table/lineage';
import { construct, type Call } from './python';
import { unsupported } from './unsupported';

/** More would make an expression that Spark takes minutes to plan. */
const MOST_TREE_NODES = 20_000;

const numberSql = (value: number): string => `${value}D`;

export const arraySql = (items: (number | string)[]): string =>
  `array(${items.map((item) => (typeof item === 'number' ? numberSql(item) : item)).join(', ')})`;

/** The sum over the slots of `term`, which speaks of a slot's value `x` and its position `i`. */
export function slotSumSql(term: string, start = 0): string {
  return `aggregate(transform(_key, (x, i) -> ${term}), ${numberSql(start)}, (sum, term) -> sum + term)`;
}

export function marginSql({ coefficients, intercept }: LinearEquation): string {
  return slotSumSql(`x * ${arraySql(coefficients)}[i]`, intercept);
}

/** A one-element array gives a name to a value that SQL needs more than once. */
function bound(value: string, name: string, body: string): string {
  return `transform(array(${value}), ${name} -> ${body})[0]`;
}

export function softmaxSql(scores: string[]): string {
  const odds = bound(
    arraySql(scores),
    'logits',
    'transform(logits, own -> exp(own - array_max(logits)))',
  );
  return bound(odds, 'odds', 'transform(odds, own -> own / aggregate(odds, 0D, (a, b) -> a + b))');
}

/** Of the log-odds of the positive class, or of each class against the rest. */
export function oddsSql(logOdds: string[]): string {
  if (logOdds.length === 1) return softmaxSql(['0D', logOdds[0]]);
  return softmaxSql(logOdds.map((own) => `-log1p(exp(least(700D, -(${own}))))`));
}

export function nearestSql(distances: string[]): string {
  return `array(${bound(arraySql(distances), 'gaps', 'array_position(gaps, array_min(gaps)) - 1')})`;
}

/** The sum of the trees' values, each times its factor, as an array. */
export function treesSql(trees: TreeNode[], factorOf: (position: number) => number): string {
  let nodes = 0;
  const sqlOf = ({ value, split }: TreeNode, factor: number): string => {
    if (++nodes > MOST_TREE_NODES) {
      unsupported(
        `Spark scores saved trees of at most ${counted(MOST_TREE_NODES, 'node')}. Train the model on Spark instead.`,
      );
    }
    if (!split) return arraySql(value.map((own) => own * factor));
    const test =
      'threshold' in split
        ? `<= ${numberSql(split.threshold)}`
        : `IN (${split.categories.join(', ')})`;
    return `IF(_key[${split.slot}] ${test}, ${sqlOf(split.left, factor)}, ${sqlOf(split.right, factor)})`;
  };
  const values = arraySql(trees.map((tree, position) => sqlOf(tree, factorOf(position))));
  const zeros = arraySql(trees[0].value.map(() => 0));
  return `aggregate(${values}, ${zeros}, (sum, own) -> zip_with(sum, own, (a, b) -> a + b))`;
}

export function slotStage({ name, inputs }: StepLineage, sql: string, width: number): Call {
  return construct('SlotExpression', { inputCol: inputs[0].name, outputCol: name, sql, width });
}
