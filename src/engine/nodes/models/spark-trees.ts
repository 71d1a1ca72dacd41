import type { Json } from '../../../shared/json';
import { pluralize } from '../../../shared/wording';
import { call, code } from '../../codegen/python';
import { treesSql } from '../../codegen/spark-sql';
import { quantityParams } from '../../kit/quantity-params';
import type { NodeContext, ReportContext, Reported, Stage } from '../../kit/spark-translation';
import { MAX_TREE_DEPTH, type TreeNode } from '../../learn/trees/tree';
import type { Model } from '../../recipe/model/model';
import type { TrainingParams } from '../../recipe/model/training-set';
import { drawTree } from './draw-tree';
import { buildClassifierStage, buildLearner, buildPlainStage, fetchModel } from './spark-models';
import { bySlot, classNames } from './training';
import type { TreesView } from './views';

const WRAPPER_PARAMS = [
  'label',
  'features',
  'weight',
  'task',
  'threshold',
  'positive',
  ...Object.keys(quantityParams),
];
const DRAWN_DEPTH = 9;

interface TreeSummary {
  shares: number[];
  ensembles: TreeNode[][];
  count: number;
  leaves: number;
}

/** `family` starts the names of MLlib's classifier and regressor. */
export function buildTreeStage(
  family: string,
  params: TrainingParams & { featureSubsetStrategy?: string | number },
  context: NodeContext,
): Stage {
  const { task, algorithm = '' } = context.output.model ?? {};
  const left = task === 'regression' ? [...WRAPPER_PARAMS, 'impurity'] : WRAPPER_PARAMS;
  const own = Object.entries(context.registry.get(algorithm).params).filter(
    ([name]) => !left.includes(name),
  );
  const given = { ...params, featureSubsetStrategy: params.featureSubsetStrategy?.toString() };
  const kind = task === 'regression' ? 'Regressor' : 'Classifier';
  const learner = buildLearner(family + kind, given, Object.fromEntries(own));
  if (task === 'regression') return buildPlainStage(learner, params, context);
  return buildClassifierStage(
    learner,
    params,
    context,
    task ? undefined : code(`${family}Regressor`),
  );
}

/** Only boosting has a `stepSize`. */
export async function reportTrees(
  params: TrainingParams & { stepSize?: number },
  context: ReportContext,
): Promise<Reported> {
  const { model, data } = await fetchModel(params, context);
  const { wantsState, wantsView } = context;
  const probe = call(
    'tree_summary',
    context.fitted,
    wantsState ? null : Number(wantsView),
    wantsState ? MAX_TREE_DEPTH : DRAWN_DEPTH,
  );
  const { shares, ensembles, count, leaves } = await context.ask<TreeSummary>(probe);
  const { stepSize } = params;
  const state =
    stepSize === undefined
      ? { trees: ensembles[0] }
      : { isClassifier: model.classes !== undefined, stepSize, ensembles };
  const shown = {
    model: { ...model, state: wantsState ? (state as unknown as Json) : null },
    result: { importances: bySlot(data.slots, shares) },
    headline: leaves > 0 ? pluralize(leaves, 'leaf', 'leaves') : pluralize(count, 'tree'),
  };
  if (!wantsView) return shown;
  const names = data.classes && stepSize === undefined ? classNames(data) : undefined;
  const first = ensembles.at(0)?.at(0);
  const view: TreesView = {
    kind: 'trees',
    importances: data.slots
      .map((slot, i) => ({ slot, share: shares[i] }))
      .sort((a, b) => b.share - a.share),
    tree: first
      ? drawTree(first, data.features, names)
      : { rows: data.design.rows, prediction: 'Spark Connect does not show trees', isCut: true },
    treeCount: count,
    classNames: names,
  };
  return { ...shown, view };
}

export function buildForestSql({ state }: Model): string {
  const { trees } = state as unknown as { trees: TreeNode[] };
  return treesSql(trees, () => 1 / trees.length);
}
