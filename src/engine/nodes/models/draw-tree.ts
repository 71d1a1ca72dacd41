import { meetsCondition, type Condition, type TreeNode } from '../../learn/trees/tree';
import { argMax } from '../../learn/vectors';
import type { VectorData } from '../../table/types';
import type { DrawnNode } from './views';

export const DRAWN_DEPTH = 8;
const NAMED_LEVELS = 4;

/** Short, but never so short that a threshold between whole numbers becomes one of them. */
function formatThreshold(value: number): string {
  const wholeDigits = Math.floor(Math.log10(Math.abs(value))) + 1;
  return String(Number(value.toPrecision(Math.min(15, Math.max(5, wholeDigits + 1)))));
}

function formatAlternatives(levels: string[]): string {
  if (levels.length === 1) return levels[0];
  const shown = levels.slice(0, Math.min(NAMED_LEVELS, levels.length - 1));
  const rest = levels.length - shown.length;
  return `${shown.join(', ')} or ${rest > 1 ? `${rest} more` : levels[levels.length - 1]}`;
}

/** In the terms of the column behind the slot, before any encoding or scaling. */
export function describeCondition(
  condition: Condition,
  { slots, sources }: VectorData,
): { text: string; isLeft: boolean } {
  const { name, source: position, level, center, scale, offset } = slots[condition.slot];
  const source = sources[position];
  const scaleValue = (raw: number): number => (raw - center) * scale + offset;
  if (source.type === 'index' && level !== undefined) {
    return {
      text: `${source.name} is ${source.levels[level]}`,
      isLeft: meetsCondition(condition, scaleValue(1)),
    };
  }
  if (source.type === 'index') {
    const left = source.levels.filter((_, code) => meetsCondition(condition, scaleValue(code)));
    const right = source.levels.filter((_, code) => !meetsCondition(condition, scaleValue(code)));
    const isLeft = right.length === 0 || (left.length > 0 && left.length <= right.length);
    return { text: `${source.name} is ${formatAlternatives(isLeft ? left : right)}`, isLeft };
  }
  if ('categories' in condition) {
    return {
      text: `${name} is ${formatAlternatives(condition.categories.map(String))}`,
      isLeft: true,
    };
  }
  if (source.type === 'boolean')
    return { text: `${name} is true`, isLeft: meetsCondition(condition, scaleValue(1)) };
  return {
    text: `${name} ≤ ${formatThreshold((condition.threshold - offset) / scale + center)}`,
    isLeft: scale > 0,
  };
}

/** `classNames` are given where the tree's values are shares of classes. */
export function drawTree(
  node: TreeNode,
  features: VectorData,
  classNames?: string[],
  depth = 0,
): DrawnNode {
  const { weight, value, split } = node;
  const drawn: DrawnNode = classNames
    ? { rows: weight, prediction: classNames[argMax(value)], shares: value }
    : { rows: weight, prediction: value[0] };
  if (!split) return drawn;
  if (depth === DRAWN_DEPTH) return { ...drawn, isCut: true };
  const { text, isLeft } = describeCondition(split, features);
  const [yes, no] = (isLeft ? [split.left, split.right] : [split.right, split.left]).map((child) =>
    drawTree(child, features, classNames, depth + 1),
  );
  return { ...drawn, split: { condition: text, yes, no } };
}
