import { call, code, construct, literal, type Value } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import type { NodeContext } from '../../kit/spark-translation';
import { getLineage, type Lineage } from '../../table/lineage';
import { lookUpColumn } from '../../table/schema';
import { getSplitRule, type FoldParams } from '../../tuning/folds';
import { getLabelName } from './spark-scoring';

interface SparkFolds {
  /** The rows with their folds, to be kept in the node's `folds`. */
  table: Value;
  count: Value;
  /** The Python class that cross-validates on them. */
  validator: string;
}

/** The name that a column of the Split has where the folds are cut. */
function findKeyColumn(name: string | undefined, context: NodeContext): string | undefined {
  const top = context.inputs.table('top');
  if (name === undefined || lookUpColumn(top, name)) return name;
  const wasNamed = (lineage: Lineage): boolean =>
    lineage.name === name ||
    (lineage.kind === 'step' &&
      context.registry.get(lineage.step).step?.keepsValues === true &&
      wasNamed(lineage.inputs[0]));
  return (
    top.columns.find((field) => wasNamed(getLineage(field)))?.name ??
    unsupported(
      `On Spark the folds need "${name}", which the Split above uses. Keep that column until after the last join or query.`,
    )
  );
}

export function buildFolds(params: FoldParams, stratify: Value, context: NodeContext): SparkFolds {
  const [model, top] = [context.inputs.model(), context.inputs.table('top')];
  const { groupBy, orderBy } = getSplitRule(params);
  const [group, time] = [findKeyColumn(groupBy, context), findKeyColumn(orderBy, context)];
  const labelled = literal(context.recipe(model, top).labelled(code('rows')));
  const settings = {
    folds: params.numFolds,
    seed: params.seed + 1,
    label: getLabelName(model),
    stratify,
    labelled: labelled === 'rows' ? undefined : code(`lambda rows: ${labelled}`),
    group,
    time,
  };
  const key = time ?? group;
  return {
    table: construct('with_folds', settings, top.variable),
    count:
      key === undefined ? params.numFolds : call('count_folds', context.variable('folds'), key),
    validator: time === undefined ? 'CrossValidator' : 'ForwardValidator',
  };
}
