import type { z } from 'zod';
import { ProblemError, silentReporter } from '../../../shared/problems';
import {
  call,
  Call,
  code,
  columnReference,
  configure,
  literal,
  method,
  type Code,
  type Value,
} from '../../codegen/python';
import { listParamSpecs } from '../../kit/params';
import { fetchSettings } from '../../kit/spark-steps';
import type { NodeContext, ReportContext, Stage } from '../../kit/spark-translation';
import { adviseOnFeatureValues } from '../../recipe/advice/feature-advice';
import type { Classes, Model, Task } from '../../recipe/model/model';
import {
  trainingFields,
  trainingSet,
  type TrainingParams,
  type TrainingSet,
} from '../../recipe/model/training-set';
import { Replay } from '../../recipe/replay/replay';
import { getLineage } from '../../table/lineage';
import { withColumns } from '../../table/schema';
import type { Field, Scalar, VectorData } from '../../table/types';
import { buildDesign } from '../../table/vector';

const ADVICE_ROWS = 5000;

/** Kindling's defaults are MLlib's, so the script omits them. MLlib's own seed is not fixed. */
export function buildLearner(callee: string, params: object, shape: z.ZodRawShape): Call {
  const given = params as Record<string, Value | undefined>;
  const specs = listParamSpecs(shape);
  const named = specs.map(({ name }) => [name, given[name]]);
  const defaults = specs
    .filter(({ name }) => name !== 'seed')
    .map((spec) => [spec.name, spec.default]);
  return configure(callee, Object.fromEntries(named), Object.fromEntries(defaults));
}

function getColumnParams(
  params: TrainingParams,
  context: NodeContext,
): Record<string, string | undefined> {
  const { features, label, weight } = trainingFields(context.inputs.table(), params);
  return { featuresCol: features.name, labelCol: label?.name, weightCol: weight?.name };
}

/** A regressor or a clusterer: MLlib's own, unless it cannot read the columns as they are. */
export function buildPlainStage(
  learner: Call,
  params: TrainingParams,
  context: NodeContext,
): Stage {
  const columns = getColumnParams(params, context);
  const fields = Object.values(trainingFields(context.inputs.table(), params)) as (
    Field | undefined
  )[];
  const needsWrapper = fields.some(
    (field) => field && (field.type === 'boolean' || columnReference(field.name) !== field.name),
  );
  if (needsWrapper) return { estimator: configure('Learner', { learner, ...columns }, {}) };
  const named = { ...columns, predictionCol: '_prediction', ...learner.named };
  return { estimator: new Call(learner.callee, [], named, learner.implied) };
}

export function buildClassifierStage(
  learner: Call,
  params: TrainingParams & { isClassifier?: Value },
  context: NodeContext,
  orRegressor?: Code,
): Stage {
  const { positive, threshold } = params;
  const named = {
    learner,
    ...getColumnParams(params, context),
    positive: positive === undefined ? null : String(positive),
    threshold,
    orRegressor,
    // Tune adds this, so that the folds cannot disagree on the task.
    isClassifier: orRegressor && params.isClassifier,
  };
  return { estimator: configure('Classifier', named, { positive: null, threshold: 0.5 }) };
}

/** The checks for a leaked label and for an identifier, on a sample. */
async function adviseOnSample(
  model: Model,
  params: TrainingParams,
  context: ReportContext,
): Promise<void> {
  const table = context.inputs.table();
  const vectors = table.columns.filter(({ type }) => type === 'vector').map(({ name }) => name);
  const variable = code(literal(method(table.variable, 'drop', ...vectors)));
  const sample = await context.sample({ ...table, variable }, ADVICE_ROWS);
  try {
    const replay = new Replay(sample, {
      ...silentReporter,
      signal: context.signal,
      registry: context.registry,
    });
    const features = await replay.column(model.features);
    adviseOnFeatureValues(
      trainingSet(withColumns(sample, [features]), { ...params, task: model.task }),
      context,
    );
  } catch (error) {
    // The columns behind the vector may be gone, or the sample may hold one class only.
    if (!(error instanceof ProblemError)) throw error;
  }
}

/** One row for each level, so that a view can tell which levels have no slot. */
function withEveryLevel(vector: Field & VectorData): Field & VectorData {
  const sources = vector.sources.map((source) => {
    if (source.type !== 'index') return source;
    const codes = [...source.levels.keys()].filter((level) => source.levels[level] !== '(unseen)');
    return { ...source, rows: undefined, codes: Int32Array.from(codes) };
  });
  return { ...vector, sources };
}

export interface FetchedModel {
  model: Model;
  /** Has a row count but no rows. */
  data: TrainingSet;
  /** The training rows with `_features`, `_weight` and the model's predictions. */
  rows: Value;
}

/** What every kind of model reports. Its `state` is left for the node to fill in. */
export async function fetchModel(
  params: TrainingParams,
  context: ReportContext,
): Promise<FetchedModel> {
  const table = context.inputs.table();
  const planned = context.output.model;
  const fields = trainingFields(context.outline(table), { ...params, task: planned?.task });
  const features = fields.features as Field & VectorData;
  const decision = await fetchSettings<{ classes: string[]; values: Scalar[] } | undefined>(
    context,
    'ClassDecision',
  );
  const { label } = fields;
  const task: Task = decision ? 'classification' : label ? 'regression' : 'clustering';
  let classes: Classes | undefined;
  if (decision && label?.type === 'index')
    classes = { type: 'index', values: decision.classes, levels: label.levels };
  else if (decision && label)
    classes = { type: label.type as Classes['type'], values: decision.values };
  const slots = features.slots.map(({ name }) => name);
  const model: Model = {
    algorithm: planned?.algorithm ?? '',
    task,
    features: getLineage(features),
    label: label && getLineage(label),
    state: null,
    slots,
    classes,
    threshold: params.threshold ?? 0.5,
  };
  if (!context.isRefit) await adviseOnSample(model, params, context);
  const design = { ...buildDesign(features), rows: await context.rowCount(table) };
  return {
    model,
    data: {
      task,
      design,
      slots,
      classes,
      targets: new Float64Array(0),
      features: withEveryLevel(features),
    },
    rows: call(
      'score_training_rows',
      context.fitted,
      table.variable,
      features.name,
      params.weight ?? null,
    ),
  };
}
