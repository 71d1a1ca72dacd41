import type { z } from 'zod';
import type { Eventually } from '../../shared/eventually';
import type { Json } from '../../shared/json';
import { unsupported } from '../codegen/unsupported';
import { adviseOnFeatureValues, adviseOnTrainingSchema } from '../recipe/advice/feature-advice';
import type { Learner } from '../recipe/model/contracts';
import { applyTransform, requireTransformable } from '../recipe/model/label-transform';
import type { Model, Task } from '../recipe/model/model';
import {
  inferTaskFromType,
  trainingFields,
  trainingSet,
  type TrainingParams,
  type TrainingSet,
} from '../recipe/model/training-set';
import { getLineage } from '../table/lineage';
import { DISCRETE_TYPES } from '../table/schema';
import {
  createDefinition,
  MODEL,
  TABLE,
  type NodeBasics,
  type NodeDefinition,
  type Output,
  type ParsedParams,
  type RunContext,
} from './definition';
import { param } from './params';
import {
  getLabelTransform,
  quantityParams,
  refuseOnSpark,
  settleTask,
  type QuantityParams,
} from './quantity-params';
import { checkTraining } from './spark-training';
import type { ModelTranslation, NotOnSpark, SparkTranslation } from './spark-translation';

export interface Trained<State> extends Pick<Output, 'result' | 'view' | 'headline'> {
  /** Plain JSON. Saved in model files, so its shape is a format. */
  state: State;
}

interface ModelDefinition<Shape extends z.ZodRawShape, State>
  extends Omit<NodeBasics<Shape>, 'category'>, Learner<State> {
  /** With `auto`, the node's `task` parameter decides, or else the label. */
  task: Task | 'auto';
  /** The task that other parameters imply, such as a loss. */
  inferTask?(params: ParsedParams<Shape>): Task | undefined;
  /** Checks the parameters while editing, and returns the values that omitted ones will have. */
  detect?(params: ParsedParams<Shape>, task: Task | undefined): Record<string, Json>;
  refitsSteps?: NodeDefinition<Shape>['refitsSteps'];
  spark:
    ModelTranslation<ParsedParams<Shape>> | (NotOnSpark & Pick<SparkTranslation, 'savedScores'>);
  fit(
    params: ParsedParams<Shape>,
    data: TrainingSet,
    context: RunContext,
  ): Eventually<Trained<State>>;
}

const features = param
  .column({ label: 'Features', help: 'The vector to learn from.', types: ['vector'] })
  .default('features');
const weight = param
  .column({
    label: 'Row weights',
    help: 'A column that says how much each row counts.',
    types: ['numeric'],
  })
  .optional();
const label = param
  .column({
    label: 'Column to predict',
    help: 'Default: the left side of a formula upstream, or a column named "label".',
    types: DISCRETE_TYPES,
  })
  .optional();

/** Spread one of these first into a model's parameters. */
export const supervisedParams = { label, features, weight };
export const unsupervisedParams = { features, weight };

export const classifierParams = {
  threshold: param
    .number({
      label: 'Decision threshold',
      help: 'With two classes, the positive class is predicted if its probability is above this.',
      min: 0,
      max: 1,
    })
    .default(0.5),
  positive: param
    .scalar({
      label: 'Positive class',
      help: 'Default: 1, true or yes if the classes are such a pair, otherwise the rarer class.',
    })
    .optional(),
};

export const taskParam = param
  .choice({
    label: 'Task',
    help: 'Default: regression if the label is a number, or an integer with more than ten distinct values.',
    options: { classification: 'Classification', regression: 'Regression' },
  })
  .optional();

function transformLabel(data: TrainingSet, params: QuantityParams): TrainingSet {
  const labelTransform = getLabelTransform(params);
  if (!labelTransform) return data;
  requireTransformable(data.targets, labelTransform, data.label?.name ?? '');
  return { ...data, labelTransform, targets: applyTransform(data.targets, labelTransform) };
}

/** A node that trains. Labels, classes, weights, advice and the recipe are handled here. */
export function defineModel<Shape extends z.ZodRawShape, State>(
  definition: ModelDefinition<Shape, State>,
): NodeDefinition {
  const { fit, score, decompose, rounds, refitParams, task, inferTask, detect, spark, ...basics } =
    definition;
  const toTrainingParams = (params: ParsedParams<Shape>): TrainingParams => {
    const given = params as unknown as TrainingParams;
    const own = task === 'auto' ? (given.task ?? inferTask?.(params)) : task;
    return { ...given, task: settleTask(params as QuantityParams, own) };
  };
  const refuse = (): never => unsupported(spark.unsupported as string);

  return createDefinition<Shape>({
    ...basics,
    params:
      task === 'auto' || task === 'regression'
        ? { ...basics.params, ...quantityParams }
        : basics.params,
    summary(params) {
      const isLogged = getLabelTransform(params as QuantityParams) !== undefined;
      return basics.summary(params) + (isLogged ? ', on a log scale' : '');
    },
    category: 'models',
    inputs: [TABLE],
    outputs: [MODEL],
    learner: { score, decompose, rounds, refitParams } as unknown as Learner,
    learns: () => true,
    inFolds: false,
    spark:
      spark.unsupported === undefined
        ? {
            ...spark,
            stage(params, context) {
              refuseOnSpark(params as QuantityParams);
              return spark.stage(params, context);
            },
            check: (params, context) => checkTraining(toTrainingParams(params), context),
          }
        : { savedScores: refuse, ...spark, stage: refuse, report: refuse },

    infer(params, context) {
      const schema = context.inputs.table();
      const settings = toTrainingParams(params);
      const fields = trainingFields(schema, settings);
      adviseOnTrainingSchema(schema, fields, context);
      const model = {
        algorithm: definition.type,
        task: settings.task ?? (fields.label && inferTaskFromType(fields.label)),
        features: getLineage(fields.features),
        label: fields.label && getLineage(fields.label),
        coverage: (params as QuantityParams).coverage,
      };
      const detected = { task: model.task ?? null, label: fields.label?.name ?? null };
      return { model, detected: { ...detected, ...detect?.(params, model.task) } };
    },

    async run(params, context) {
      const table = context.inputs.table();
      const settings = toTrainingParams(params);
      const data = trainingSet(table, settings);
      if (!context.isTrial) adviseOnFeatureValues(data, context);
      const { state, ...shown } = await fit(
        params,
        transformLabel(data, params as QuantityParams),
        context,
      );
      const model: Model = {
        algorithm: definition.type,
        task: data.task,
        features: getLineage(data.features),
        label: data.label && getLineage(data.label),
        state: state as Json,
        slots: data.slots,
        classes: data.classes,
        threshold: settings.threshold ?? 0.5,
        labelTransform: getLabelTransform(params as QuantityParams),
        training: table,
      };
      return { ...shown, model };
    },
  });
}
