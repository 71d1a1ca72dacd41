import type { ParamSpec } from '../../../engine/kit/params';
import type { Json } from '../../../shared/json';
import { toList, toRecord, toText } from '../controls/values';

export type GridRow = { node: string; param: string; values: Json[] };

export function parseGrid(value: Json | undefined): GridRow[] {
  return toList(value)
    .map(toRecord)
    .map(({ node, param, values }) => ({
      node: toText(node),
      param: toText(param),
      values: toList(values),
    }));
}

const USUAL_VALUES = new Map<string, Json[]>([
  ['regParam', [0.001, 0.01, 0.1]],
  ['elasticNetParam', [0, 0.5, 1]],
  ['maxDepth', [3, 5, 8]],
  ['numTrees', [20, 50, 100]],
  ['stepSize', [0.05, 0.1, 0.3]],
]);

/** The initial values of a new row. */
export function firstValues({ name, control }: ParamSpec, current: Json | undefined): Json[] {
  if (control.kind === 'boolean') return [true, false];
  if (control.kind === 'choice') return control.options.map(({ value }) => value);
  return USUAL_VALUES.get(name) ?? (current === undefined ? [] : [current]);
}

/** Every subset but the empty one, smallest first. */
export function listCombinations(names: string[]): string[][] {
  const subsets = names.reduce<string[][]>(
    (found, name) => [...found, ...found.map((subset) => [...subset, name])],
    [[]],
  );
  return subsets.slice(1).toSorted((a, b) => a.length - b.length);
}
