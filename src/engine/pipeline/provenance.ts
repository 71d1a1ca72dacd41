import { basename } from 'node:path';
import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { Inferred, RunContext } from '../kit/definition';
import { listReadColumns, profileColumns } from '../recipe/drift/profiles';
import type { ModelSchema } from '../recipe/model/model';
import { hashValue } from '../table/hash';
import { extendHistory, getHistory } from '../table/history';
import { createOpaqueLineage, getLineage, withSource } from '../table/lineage';
import { getColumnNames } from '../table/schema';
import type { Field, Schema, Table } from '../table/types';
import type { PortValues } from './inputs';

interface LinkedNode {
  type: string;
  params: Record<string, unknown>;
  values: PortValues<Schema, ModelSchema>;
}

type Running = Pick<RunContext, 'resolvePath' | 'isTrial'>;

function listInputs({ values }: LinkedNode): (Schema | ModelSchema)[] {
  return Object.values(values).flatMap((links) => links.map(({ value }) => value));
}

/** Paths count as they are written, so a source stays the same when the pipeline's folder moves. */
function identifySource(node: LinkedNode, output: Schema): string {
  const inputs = listInputs(node).map((input) =>
    'columns' in input
      ? input.columns.map((field) => getLineage(field).id)
      : [input.algorithm, input.features.id, input.label?.id],
  );
  const params = Object.entries(node.params)
    // A later version may add a switch that is off.
    // A database's revision changes with each refresh, but the source stays the same.
    .filter(([name, value]) => value !== undefined && value !== false && name !== 'revision')
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return hashValue([node.type, params, inputs, inputs.length === 0 && getColumnNames(output)]);
}

function checkWidth({ columns }: Schema): void {
  if (columns.length <= LIMITS.columns) return;
  const size = `${pluralize(columns.length, 'column')}, and the limit is ${pluralize(LIMITS.columns, 'column')}`;
  fail('too-many-columns', `The table has ${size}. Keep only the ones you need.`);
}

function traceTable(table: Schema, node: LinkedNode, running?: Running): Schema {
  checkWidth(table);
  const inputs = listInputs(node).filter((input) => 'columns' in input);
  const isLoad = inputs.length === 0;
  const path = isLoad && typeof node.params.path === 'string' ? node.params.path : undefined;
  const { path: _, ...options } = node.params;
  const file =
    running && path !== undefined ? { path: running.resolvePath(path), options } : undefined;
  let source: string | undefined;
  const withRootSource = (column: Field): Field => {
    const lineage = column.lineage ?? createOpaqueLineage(column, node.type);
    const isNewRoot = lineage.kind === 'opaque' || (lineage.kind === 'loaded' && isLoad);
    if (!isNewRoot || lineage.source !== undefined) return column;
    source ??= identifySource(node, table);
    const root = lineage.kind === 'loaded' ? { ...lineage, file } : lineage;
    return { ...column, lineage: withSource(root, source) };
  };
  const output = { ...table, columns: table.columns.map(withRootSource) };
  const isProfiled = running?.isTrial === false && inputs.length === 1;
  const read = isProfiled ? listReadColumns(inputs[0] as Table, output) : [];
  const details = isLoad
    ? { source, file: path && basename(path) }
    : { profiles: read.length > 0 ? profileColumns(read) : undefined };
  return { ...output, history: extendHistory(inputs, output, { step: node.type, ...details }) };
}

/**
 * Completes what a node says of its output: new roots get their source, and tables and models their
 * history. A column that a node made without saying how cannot be replayed.
 */
export function withLineage<T extends Inferred>(
  produced: T,
  node: LinkedNode,
  running?: Running,
): T {
  const { tables, model } = produced;
  const training = node.values.table?.[0].value as Schema | undefined;
  const traced = Object.entries<Schema>(tables ?? {}).map(([port, table]) => [
    port,
    traceTable(table, node, running),
  ]);
  return {
    ...produced,
    ...(tables && { tables: Object.fromEntries(traced) }),
    ...(model &&
      training && { model: { ...model, history: model.history ?? getHistory(training) } }),
  };
}
