import { ProblemError, silentReporter } from '../../shared/problems';
import type { ChainLink, Registry, RunContext } from '../kit/definition';
import { withTaskGroup, type Examples } from '../learn/fitting';
import { cutFolds, type Fold } from '../learn/folds';
import { sum } from '../learn/vectors';
import { actualClasses } from '../recipe/model/actual-classes';
import { applyTransform, type LabelTransform } from '../recipe/model/label-transform';
import type { Classes } from '../recipe/model/model';
import {
  finiteNumbers,
  trainingFields,
  type TrainingParams,
  type TrainingSet,
} from '../recipe/model/training-set';
import { Replay } from '../recipe/replay/replay';
import { copyToShared } from '../table/buffers';
import { countMissing, type ScalarData } from '../table/columns';
import { computeLevels } from '../table/levels';
import { getLineage } from '../table/lineage';
import { takeRows } from '../table/select-rows';
import type { Field, Table, VectorData } from '../table/types';
import { buildDesign } from '../table/vector';
import {
  defineKernel,
  singleThreadPool,
  type Kernel,
  type TaskGroup,
} from '../threads/thread-pool';
import { advance, type FoldParts } from './refit';
import { createTrialContext } from './trials';

const FOLD_COUNT = 5;
/** Where fewer rows lie outside the largest class, more rows must be validated. */
const MIN_RARE_SHARE = 0.05;
/** Below this many cells, another thread would start after the work is done. */
const MIN_CELLS_FOR_THREADS = 30_000;

interface FoldSource {
  table: Table;
  steps: ChainLink[];
  columns: TrainingParams;
  classes?: Classes;
  labelTransform?: LabelTransform;
}

export interface ModelFold {
  training: Examples;
  validation: Examples;
  /** The training rows' vector, whose slots may differ from fold to fold. */
  features: VectorData;
}

export interface FoldPlan extends TrainingParams {
  seed: number;
  /** Further folds are left out once this many rows are validated. */
  enoughRows: number;
}

function toExamples(table: Table, { columns, classes, labelTransform }: FoldSource): Examples {
  const fields = trainingFields(table, columns);
  const label = fields.label as Field & ScalarData;
  return {
    design: buildDesign(fields.features as Field & VectorData),
    // A fold may lack a rare class, and must still number the others as the model does.
    targets: classes
      ? copyToShared(Float64Array, actualClasses({ classes }, label).codes)
      : applyTransform(finiteNumbers(label, 'label'), labelTransform),
    weights: fields.weight && finiteNumbers(fields.weight as Field & ScalarData, 'weight column'),
  };
}

/** Refits the steps on one fold. Gives the message of a step that fails on so few rows. */
export const defineFoldKernel = (
  registry: Registry,
): Kernel<FoldSource, Fold, ModelFold | string> =>
  defineKernel<FoldSource, Fold, ModelFold | string>({
    name: 'model-fold',
    prepare: (source, context) => async (fold) => {
      const surroundings = createTrialContext(context, registry);
      let parts: FoldParts = {
        training: takeRows(source.table, fold.training),
        validation: takeRows(source.table, fold.validation),
      };
      try {
        for (const step of source.steps) parts = await advance(parts, step, surroundings);
        return {
          training: toExamples(parts.training, source),
          validation: toExamples(parts.validation, source),
          features: trainingFields(parts.training, source.columns).features as VectorData,
        };
      } catch (error) {
        if (error instanceof ProblemError) return error.message;
        throw error;
      }
    },
  });

function isUsable({ design, targets, weights }: Examples, classes?: Classes): boolean {
  const hasRows = weights ? weights.some((weight) => weight > 0) : design.rows > 0;
  const count = classes?.values.length;
  return hasRows && design.width > 0 && !(count && targets.some((own) => own >= count));
}

/** All folds of the table, and how many of their rows should be validated. */
async function planFolds(
  table: Table,
  data: TrainingSet,
  { seed, enoughRows }: FoldPlan,
  context: RunContext,
): Promise<{ folds: Fold[]; wanted: number }> {
  const replay = new Replay(table, { ...context, ...silentReporter }, 'label');
  const label = (await replay.column(getLineage(data.label as Field))) as ScalarData;
  const skipped = new Uint8Array(table.rowCount);
  countMissing(label, skipped);
  const levels = data.classes && computeLevels(label);
  const largest = levels?.counts.reduce((most, count) => Math.max(most, count), 0) ?? 0;
  return {
    // With the split's own seed the draws would repeat the ones that chose these rows.
    folds: cutFolds(table, FOLD_COUNT, seed + 1, { classes: levels?.codes, skipped }),
    wanted: enoughRows * Math.max(1, MIN_RARE_SHARE / (1 - largest / table.rowCount)),
  };
}

/** Prepares folds from the end, where ordered ones are most like the final model, until they suffice. */
async function prepareEnough(
  folds: Fold[],
  wanted: number,
  group: TaskGroup<Fold, ModelFold | string>,
): Promise<(ModelFold | string)[]> {
  const found: (ModelFold | string)[] = [];
  // A filter among the steps can leave fewer rows than were cut.
  for (let validated = 0; validated < wanted && found.length < folds.length;) {
    const end = folds.length - found.length;
    let first = end;
    for (let cut = validated; first > 0 && cut < wanted;) cut += folds[--first].validation.length;
    found.unshift(...(await group.map(folds.slice(first, end))));
    validated = sum(
      found.map((fold) => (typeof fold === 'string' ? 0 : fold.validation.design.rows)),
    );
  }
  return found;
}

/**
 * Folds for a model that validates itself, of the kind of the Split above. The steps between that
 * split and the model are refitted in each. A table that is too small gives none.
 */
export async function prepareModelFolds(
  data: TrainingSet,
  plan: FoldPlan,
  context: RunContext,
): Promise<ModelFold[]> {
  const { classes, task } = data;
  const columns = { features: plan.features, label: data.label?.name, weight: plan.weight, task };
  const prepare = async (table: Table, steps: ChainLink[]): Promise<(ModelFold | string)[]> => {
    const { folds, wanted } = await planFolds(table, data, plan, context);
    const isSmall = table.rowCount * table.columns.length < MIN_CELLS_FOR_THREADS;
    const pool = isSmall || steps.length === 0 ? singleThreadPool(context) : context.pool;
    const kernel = defineFoldKernel(context.registry);
    const source = { table, steps, columns, classes, labelTransform: data.labelTransform };
    return withTaskGroup(pool, kernel, source, (group) => prepareEnough(folds, wanted, group));
  };
  const keepUsable = (found: (ModelFold | string)[]): ModelFold[] =>
    found
      .filter((fold) => typeof fold !== 'string')
      .filter(
        ({ training, validation }) => isUsable(training, classes) && isUsable(validation, classes),
      );

  // Compiling adds both. Within a fold of Tune the model has only its own table.
  const { steps = [] } = plan as { steps?: ChainLink[] };
  const top = context.inputs.tables('foldSource')?.[0].value;
  if (!top || steps.length === 0) return keepUsable(await prepare(context.inputs.table(), []));
  const found = await prepare(top, steps);
  const folds = keepUsable(found);
  const failure = found.find((fold) => typeof fold === 'string');
  if (failure === undefined) return folds;
  if (folds.length > 0) {
    context.note(
      'fewer-folds',
      `Only ${folds.length} of the ${found.length} folds could be used. ${failure}`,
    );
    return folds;
  }
  context.warn(
    'not-refitted',
    `The steps above cannot be refitted in the folds, so the validation scores are too optimistic. ${failure}`,
  );
  return keepUsable(await prepare(context.inputs.table(), []));
}
