import { fail, type Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import type { Call } from '../../codegen/python';
import { arraySql, buildSlotStage } from '../../codegen/spark-sql';
import type { PlannedColumn } from '../../kit/define-step';
import { param } from '../../kit/params';
import { computeSlotMoments } from '../../learn/moments';
import type { ColumnMoments } from '../../statistics/moments';
import type { StepLineage } from '../../table/lineage';
import { findColumn } from '../../table/schema';
import type { Column, Schema, Slot, Table, VectorData } from '../../table/types';
import { buildDesign, rescaleSlot } from '../../table/vector';

export const columnParam = param
  .column({ label: 'Vector', help: 'The vector column to work on.', types: ['vector'] })
  .default('features');
export const outputParam = param
  .text({
    label: 'Name of the result',
    help: 'Default: the input vector is replaced.',
    advanced: true,
  })
  .optional();

export function planVector(
  { column, output }: { column: string; output?: string },
  schema: Schema,
): PlannedColumn[] {
  findColumn(schema, column, { param: 'column', types: ['vector'], remedy: 'Assemble it first.' });
  return [{ name: output ?? column, type: 'vector', inputs: [column] }];
}

export function getVectorToFit(table: Table, name: string): VectorData {
  if (table.rowCount === 0) fail('empty-table', 'There are no rows to learn from.');
  return findColumn(table, name) as VectorData;
}

/** The vector that a fitted step is applied to. */
export function getVectorToApply([column]: Column[], width: number): VectorData {
  if (column.type === 'vector' && column.slots.length === width) return column;
  return fail('wrong-type', `"${column.name}" is not the vector that this step was fitted on.`);
}

export type Scaling = Pick<Slot, 'center' | 'scale' | 'offset'>;

export function measureSlots(vector: VectorData, reporter: Reporter): ColumnMoments[] {
  const moments = computeSlotMoments(buildDesign(vector));
  const names = vector.slots.map(({ name }) => name);
  warnOfConstantSlots(
    names.filter((_, slot) => moments[slot].std === 0),
    reporter,
  );
  return moments;
}

export function warnOfConstantSlots(constant: string[], reporter: Reporter): void {
  if (constant.length === 0) return;
  const verb = constant.length > 1 ? 'have' : 'has';
  reporter.warn(
    'constant-column',
    `${formatNames(constant)} ${verb} the same value in every row, so there is no spread to scale by.`,
  );
}

export function buildScalingStage(lineage: StepLineage): Call {
  const scalings = lineage.state as Scaling[];
  const [center, scale, offset] = (['center', 'scale', 'offset'] as const).map(
    (part) => `${arraySql(scalings.map((scaling) => scaling[part]))}[i]`,
  );
  return buildSlotStage(
    lineage,
    `transform(_key, (x, i) -> (x - ${center}) * ${scale} + ${offset})`,
    scalings.length,
  );
}

export function applyScaling(scalings: Scaling[], inputs: Column[]): VectorData {
  const vector = getVectorToApply(inputs, scalings.length);
  return { ...vector, slots: vector.slots.map((slot, i) => rescaleSlot(slot, scalings[i])) };
}
