import { fail, silentReporter } from '../../../shared/problems';
import { allocateShared, copyToShared } from '../../table/buffers';
import { buildColumnData } from '../../table/cells';
import type { ScalarData } from '../../table/columns';
import { takeColumnRows } from '../../table/select-rows';
import type { Field, Table, VectorData } from '../../table/types';
import { buildDesign } from '../../table/vector';
import { DriftCheck } from '../drift/drift';
import type { RecipeContext, ReplayContext } from '../model/contracts';
import { invertTransform } from '../model/label-transform';
import type { Classes, Model } from '../model/model';
import { requireComplete } from '../model/training-set';
import { Replay } from '../replay/replay';

/** The model's feature vector for these rows, replaying the steps that they still lack. */
export async function replayFeatures(
  model: Model,
  table: Table,
  context: ReplayContext,
): Promise<VectorData> {
  const replay = new Replay(table, context, 'features', model);
  const features = await replay.column(model.features);
  if (features.type !== 'vector' || features.slots.length !== model.slots.length) {
    fail('wrong-type', `"${features.name}" is not the vector that the model was trained on.`);
  }
  if (context.warn === silentReporter.warn) return features;
  const drift = context.drift ?? new DriftCheck();
  drift.add(await replay.listProfiled());
  // Within one data set, as after a split by time, the scores already show what a difference costs.
  if (!context.drift) drift.report(replay.isSameSource ? context.note : context.warn);
  return features;
}

/** The true label of these rows. A missing one is an error, and is never imputed. */
export async function replayLabel(
  model: Model,
  table: Table,
  context: ReplayContext,
): Promise<Field & ScalarData> {
  if (!model.label) fail('wrong-model', 'This model has no label. Use Evaluate clusters.');
  const label = await new Replay(table, context, 'label', model).column(model.label);
  if (label.type === 'vector') fail('wrong-type', `The label "${label.name}" is a vector.`);
  requireComplete(label, 'label');
  return label;
}

/** Probabilities by class, or one array of predictions; in the label's units; see `Learner.score`. */
export function scoreVector(
  model: Model,
  features: VectorData,
  context: RecipeContext,
): Float64Array[] {
  const { learner, title } = context.registry.get(model.algorithm);
  if (!learner) fail('bad-model', `${title} is not a kind of model.`);
  const scores = learner.score(model.state, buildDesign(features));
  return scores.map((own) => invertTransform(own, model.labelTransform));
}

export async function scoreTable(
  model: Model,
  table: Table,
  context: ReplayContext,
): Promise<Float64Array[]> {
  return scoreVector(model, await replayFeatures(model, table, context), context);
}

/** Each row's predicted position in `classes.values`. Ties go to the first class. */
export function predictClasses(probabilities: Float64Array[], threshold: number): Uint32Array {
  const predicted = allocateShared(Uint32Array, probabilities[0].length);
  for (let row = 0; row < predicted.length; row++) {
    if (probabilities.length === 2) {
      predicted[row] = Number(probabilities[1][row] > threshold);
      continue;
    }
    for (let k = 1; k < probabilities.length; k++) {
      if (probabilities[k][row] > probabilities[predicted[row]][row]) predicted[row] = k;
    }
  }
  return predicted;
}

/** A column of the classes' own values. */
export function classColumn(
  { type, values, levels = [] }: Classes,
  positions: Uint32Array,
): ScalarData {
  if (type !== 'index') return takeColumnRows(buildColumnData(type, values), positions);
  const codes = copyToShared(
    Int32Array,
    values.map((value) => levels.indexOf(String(value))),
  );
  return { type, codes, levels, rows: positions };
}
