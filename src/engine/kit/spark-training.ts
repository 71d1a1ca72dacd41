import { fail } from '../../shared/problems';
import { call, columnReference } from '../codegen/python';
import { trainingFields, type TrainingParams } from '../recipe/model/training-set';
import type { VectorData } from '../table/types';
import { reportFindings, type Finding } from './spark-audit';
import type { ReportContext } from './spark-translation';

export async function checkTraining(params: TrainingParams, context: ReportContext): Promise<void> {
  const table = context.inputs.table();
  if ((await context.rowCount(table)) === 0) fail('empty-table', 'There are no rows to train on.');
  const { features, label, weight } = trainingFields(context.outline(table), {
    ...params,
    task: context.output.model?.task,
  });
  if ((features as VectorData).slots.length === 0)
    fail('no-features', `The vector "${features.name}" has no slots.`);
  const isClass = context.output.model?.task === 'classification';
  const numbers = [isClass ? undefined : label, weight].flatMap((field) => field?.name ?? []);
  if (numbers.length === 0) return;
  const findings = await context.ask<Finding[]>(
    call('find_missing_values', table.variable, [...new Set(numbers)].map(columnReference)),
  );
  const gap = findings.find(({ kind }) => kind === 'missing');
  if (gap) await context.ask(call('require_label', gap.name, gap.rows));
  reportFindings(findings, context, false);
}
