import { pluralize } from '../../shared/wording';
import { call, construct, literal, sqlName, type Call, type Code } from '../codegen/python';
import { lookUpColumn } from '../table/schema';
import type { Column, ColumnType, VectorData } from '../table/types';
import type { NodeContext, ReportContext, Reported, Stage } from './spark-translation';

export const SQL_TYPES: Record<Exclude<ColumnType, 'vector'>, string> = {
  integer: 'bigint',
  number: 'double',
  boolean: 'boolean',
  text: 'string',
  date: 'date',
  timestamp: 'timestamp_ntz',
  index: 'double',
};

/** Up to this many rows, both engines pick the same rows. The Python helpers state it too. */
export const SAME_ROWS_LIMIT = 2_000_000;

export const listOutputNames = ({ made }: NodeContext): string[] => made.map(({ name }) => name);

export const listInputNames = ({ made }: NodeContext): string[] =>
  made.flatMap(({ inputs }) => inputs.map(({ name }) => name));

export function buildPipeline(...stages: Call[]): Call {
  return stages.length === 1 ? stages[0] : construct('Pipeline', { stages });
}

/** MLlib cannot overwrite a column, so such a stage writes to a temporary one first. */
export function buildOutputStages(
  context: NodeContext,
  stageFor: (outputCol: string) => Call,
): Call[] {
  const [output] = listOutputNames(context);
  if (!lookUpColumn(context.inputs.table(), output)) return [stageFor(output)];
  const columns = new Map([[output, sqlName('_vector')]]);
  return [stageFor('_vector'), construct('WithColumns', { columns, drop: ['_vector'] })];
}

/** Assembles those columns into the vector `output`, which may be one of them. */
export function buildAssemblerStages(inputCols: string[], output: string): Call[] {
  return [
    construct('VectorAssembler', { inputCols, outputCol: '_vector' }),
    construct('WithColumns', { columns: new Map([[output, '_vector']]), drop: ['_vector'] }),
  ];
}

export function buildTransformer(stages: Call[]): Stage {
  return { transformer: stages.length === 1 ? stages[0] : call('PipelineModel', stages) };
}

/** Checks the step's input for missing, infinite and unseen values. */
export function auditStep(context: ReportContext): Promise<void> {
  const recipe = { pipeline: context.fitted, reads: listInputNames(context) };
  return context.audit(recipe, context.inputs.table());
}

/** The columns that a step reads, without rows. */
export function getInputOutlines(context: ReportContext): Column[] {
  const outline = context.outline(context.inputs.table());
  return listInputNames(context).map((name) => lookUpColumn(outline, name) as Column);
}

export function listInputSlots(context: ReportContext): string[] {
  return (getInputOutlines(context)[0] as VectorData).slots.map(({ name }) => name);
}

/** Fetches the parameters of the first fitted stage of that Python class. */
export async function fetchSettings<T>(context: ReportContext, kind: string): Promise<T> {
  return (await context.ask<T[]>(call('get_stage_settings', context.fitted, kind)))[0];
}

export async function fetchAttributes<T>(
  context: ReportContext,
  ...names: (keyof T & string)[]
): Promise<T[]> {
  return context.ask<T[]>(call('get_stage_attributes', context.fitted, ...names));
}

export async function countOutputRows(context: ReportContext, port = 'table'): Promise<number> {
  return context.rowCount({ columns: [], variable: context.variable(port) });
}

/** The report of a node that keeps some of its input's rows. */
export async function reportKeptRows(_: unknown, context: ReportContext): Promise<Reported> {
  const total = await context.rowCount(context.inputs.table());
  const removed = total - (await countOutputRows(context));
  if (removed === total && total > 0) {
    context.warn('empty-table', `No row is left: this removes ${pluralize(removed, 'row')}.`);
  }
  return { result: { removed }, headline: `${pluralize(removed, 'row')} removed` };
}

export async function noteIfRowsDiffer(context: ReportContext, port?: string): Promise<void> {
  if ((await context.rowCount(context.inputs.table(port))) <= SAME_ROWS_LIMIT) return;
  context.note(
    'rows-differ',
    `Above ${pluralize(SAME_ROWS_LIMIT, 'row')} the choice is spread over the cluster, so it picks ` +
      'other rows than the embedded engine would, and the shares are approximate.',
  );
}

export function buildPrint(variable: Code): string {
  return literal(call('print', `${variable.text}:`, variable));
}
