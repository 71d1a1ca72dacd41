import type { Reporter } from '../../shared/problems';
import { copyToShared } from '../table/buffers';
import { withColumns } from '../table/schema';
import type { ColumnData, ColumnType, NumericData, Schema, Table } from '../table/types';
import { classNames } from './actual-classes';
import type { ReplayContext } from './contracts';
import type { Model, ModelSchema } from './model';
import { classColumn, predictClasses, scoreTable } from './score';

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
  const extended = withColumns(schema, [{ name, type: predictionType(model) }]);
  return mayClassify ? { ...extended, open: true } : extended;
}

function numberData(type: 'number' | 'integer', values: Float64Array): NumericData {
  const isShared = values.buffer instanceof SharedArrayBuffer;
  return { type, values: isShared ? values : copyToShared(Float64Array, values) };
}

function createOutputColumns(model: Model, scores: Float64Array[]): [string, ColumnData][] {
  if (!model.classes) {
    const type = model.task === 'clustering' ? 'integer' : 'number';
    return [['prediction', numberData(type, scores[0])]];
  }
  const predicted = classColumn(model.classes, predictClasses(scores, model.threshold));
  const probabilities = classNames(model).map((name, position): [string, ColumnData] => [
    `probability_${name}`,
    numberData('number', scores[position]),
  ]);
  return [['prediction', predicted], ...probabilities];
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
  return withScores(model, table, await scoreTable(model, table, context));
}
