import type { Reporter } from '../../../shared/problems';
import { copyToShared } from '../../table/buffers';
import { withColumns } from '../../table/schema';
import type { ColumnData, ColumnType, NumericData, Schema, Table } from '../../table/types';
import { DriftCheck } from '../drift/drift';
import { classNames } from '../model/actual-classes';
import type { ReplayContext } from '../model/contracts';
import { applyTransform, invertTransform } from '../model/label-transform';
import type { Model, ModelSchema } from '../model/model';
import { classColumn, predictClasses, scoreTable } from './score';

/** An index is written as its code, so the class's name gets a column of its own. */
const CLASS_NAME = 'prediction_text';
const INTERVAL_NAMES = ['prediction_lower', 'prediction_upper'];

/** An output replaces a column of its name, unless that column is the label. */
export function outputName(name: string, { label }: ModelSchema): string {
  return name === label?.name ? `${name}_2` : name;
}

function predictionType({ task, label }: ModelSchema): ColumnType {
  if (task === 'regression') return 'number';
  return task === 'clustering' || !label ? 'integer' : label.type;
}

export function schemaWithPredictions(
  model: ModelSchema,
  schema: Schema,
  reporter: Reporter,
): Schema {
  const name = outputName('prediction', model);
  if (name !== 'prediction') {
    reporter.note(
      'renamed-column',
      `The label is named "prediction", so the predictions are in "${name}".`,
    );
  }
  const mayClassify = model.task === 'classification' || model.task === undefined;
  const type = predictionType(model);
  const named =
    type === 'index' ? [{ name: outputName(CLASS_NAME, model), type: 'text' as const }] : [];
  const ends = (model.coverage === undefined ? [] : INTERVAL_NAMES).map((end) => ({
    name: outputName(end, model),
    type: 'number' as const,
  }));
  const extended = withColumns(schema, [{ name, type }, ...named, ...ends]);
  return mayClassify ? { ...extended, open: true } : extended;
}

function numberData(type: 'number' | 'integer', values: Float64Array): NumericData {
  const isShared = values.buffer instanceof SharedArrayBuffer;
  return { type, values: isShared ? values : copyToShared(Float64Array, values) };
}

/** The lower and upper ends of the prediction intervals, if the model has them. */
export function computeInterval(
  { radius, labelTransform }: Model,
  predictions: Float64Array,
): Float64Array[] | undefined {
  if (radius === undefined) return undefined;
  const centers = applyTransform(predictions, labelTransform);
  return [-radius, radius].map((shift) =>
    invertTransform(
      centers.map((center) => center + shift),
      labelTransform,
    ),
  );
}

function createOutputColumns(model: Model, scores: Float64Array[]): [string, ColumnData][] {
  if (!model.classes) {
    const type = model.task === 'clustering' ? 'integer' : 'number';
    const ends = (computeInterval(model, scores[0]) ?? []).map(
      (end, side): [string, ColumnData] => [INTERVAL_NAMES[side], numberData('number', end)],
    );
    return [['prediction', numberData(type, scores[0])], ...ends];
  }
  const positions = predictClasses(scores, model.threshold);
  const predicted = classColumn(model.classes, positions);
  const probabilities = classNames(model).map((name, position): [string, ColumnData] => [
    `probability_${name}`,
    numberData('number', scores[position]),
  ]);
  if (model.classes.type !== 'index') return [['prediction', predicted], ...probabilities];
  const named = classColumn({ type: 'text', values: classNames(model) }, positions);
  return [['prediction', predicted], ...probabilities, [CLASS_NAME, named]];
}

export function withScores(model: Model, table: Table, scores: Float64Array[]): Table {
  const columns = createOutputColumns(model, scores).map(([name, data]) => ({
    ...data,
    name: outputName(name, model),
  }));
  return withColumns(table, columns);
}

/** Adds `prediction` and, for a classifier, `probability_CLASS`, replaying the model's recipe. */
export async function withPredictions(
  model: Model,
  table: Table,
  context: ReplayContext,
): Promise<Table> {
  const drift = context.drift ?? new DriftCheck();
  const scores = await scoreTable(model, table, { ...context, drift });
  if (!context.drift) drift.report(context.warn);
  return withScores(model, table, scores);
}
