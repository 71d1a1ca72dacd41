import type { Json } from '../../shared/json';
import { createReporter, toProblem, type Problem } from '../../shared/problems';
import { isUri, resolveIn } from '../files/paths';
import type { Inferred, Registry } from '../kit/definition';
import type { ModelSchema, Task } from '../recipe/model/model';
import { hashValue } from '../table/hash';
import type { ColumnType, Schema } from '../table/types';
import { GraphAdvice } from './graph-advice';
import { createInputs, gatherInputs, passThrough, type PortValues } from './inputs';
import { hasError, listInputLinks, type Plan, type PlanNode } from './plan';
import { withLineage } from './provenance';

export interface ColumnSummary {
  name: string;
  type: ColumnType;
}

export interface NodeCheck {
  /** A result with another fingerprint is stale. */
  fingerprint: string;
  /** "blocked": a node above has an error, or its columns are known only after a run. */
  status: 'ready' | 'error' | 'blocked';
  summary: string;
  problems: Problem[];
  /** By output port. */
  tables: Record<string, { columns: ColumnSummary[] }>;
  model?: { algorithm: string; task?: Task; label?: string };
  /** For Tune: the ids of the nodes that it refits, whose parameters its grid may name. */
  refits?: string[];
  detected?: Record<string, Json>;
  preview?: unknown;
}

export interface Check {
  nodes: Record<string, NodeCheck>;
}

/** Real schemas from earlier runs, by fingerprint; they replace a guess from a sample. */
export type KnownSchemas = Record<string, Record<string, Schema>>;

export interface Inference {
  inferred?: Inferred;
  problems: Problem[];
}

const NOT_CONNECTED: Problem = {
  code: 'not-connected',
  severity: 'note',
  message: 'The nodes below cannot be checked until a run or a preview has shown the columns.',
  param: 'connection',
};

const MAX_CACHED_INFERENCES = 2000;
const inferenceCache = new Map<string, Promise<Inference>>();

async function inferNode(
  node: PlanNode,
  values: PortValues<Schema, ModelSchema>,
  folder: string,
  registry: Registry,
): Promise<Inference> {
  if (node.bypass) return { inferred: passThrough(node, values, registry), problems: [] };
  const problems: Problem[] = [];
  try {
    const inferred = await registry.get(node.type).infer(node.params, {
      ...createReporter(problems),
      inputs: createInputs(values),
      resolvePath: (path) => resolveIn(folder, path),
      registry,
    });
    return { inferred: withLineage(inferred, { ...node, values }), problems };
  } catch (error) {
    const problem = toProblem(error);
    const schemas = Object.values(values).flatMap((links) =>
      links.map(({ value }) => value as Schema),
    );
    const isOpen = schemas.some(({ open }) => open);
    const mayBeMissingColumn =
      problem.code === 'unknown-column' ||
      problem.code === 'bad-expression' ||
      // Below a Pivot, a rule may match no column yet.
      (!problem.isUnset && schemas.some(({ pivotType }) => pivotType));
    return { problems: isOpen && mayBeMissingColumn ? problems : [problem, ...problems] };
  }
}

function inferCached(key: string, infer: () => Promise<Inference>): Promise<Inference> {
  const inference = inferenceCache.get(key) ?? infer();
  inferenceCache.delete(key);
  inferenceCache.set(key, inference);
  if (inferenceCache.size > MAX_CACHED_INFERENCES)
    inferenceCache.delete(inferenceCache.keys().next().value ?? '');
  return inference;
}

/** Every node's schemas and problems, without running any. Files are only sampled. */
async function inferPlan(
  plan: Plan,
  registry: Registry,
  known: KnownSchemas = {},
): Promise<Map<string, Inference>> {
  const inferences = new Map<string, Inference>();
  const keys = new Map<string, string>();
  for (const node of plan.nodes) {
    const values = gatherInputs(plan, node, (id) => inferences.get(id)?.inferred, registry);
    if (!values || hasError(node.problems)) {
      inferences.set(node.id, { problems: node.problems });
      continue;
    }
    const key = hashValue([
      node.fingerprint,
      plan.folder,
      listInputLinks(node).map((link) => keys.get(link.node)),
    ]);
    const real = known[node.fingerprint];
    // Only a run on Spark can tell what a file on a cluster holds.
    const isOnCluster = real && node.files.some(({ path }) => isUri(path));
    const { inferred, problems }: Inference = isOnCluster
      ? { inferred: { tables: real }, problems: [] }
      : await inferCached(key, () => inferNode(node, values, plan.folder, registry));
    const isUnread = inferred && !real && registry.get(node.type).connects;
    keys.set(node.id, real ? `${key} known` : key);
    inferences.set(node.id, {
      inferred: inferred && real ? { ...inferred, tables: real } : inferred,
      problems: isUnread ? [...problems, NOT_CONNECTED] : problems,
    });
  }
  const advice = new GraphAdvice(plan, registry, (id) => inferences.get(id)?.inferred);
  for (const node of plan.nodes) {
    const { inferred, problems } = inferences.get(node.id) as Inference;
    if (!keys.has(node.id)) continue;
    const found = [...advice.review(node, problems), ...advice.predictProblems(node)];
    inferences.set(node.id, { inferred, problems: found });
  }
  return inferences;
}

export function summarizeColumns(schema: Schema): ColumnSummary[] {
  return schema.columns.map(({ name, type }) => ({ name, type }));
}

function summarizeNode(node: PlanNode, registry: Registry): string {
  if (node.bypass) return 'Bypassed';
  return hasError(node.problems) ? '' : registry.get(node.type).summary(node.params);
}

export async function checkPlan(
  plan: Plan,
  registry: Registry,
  known?: KnownSchemas,
): Promise<Check> {
  const inferences = await inferPlan(plan, registry, known);
  const nodes = plan.nodes.map((node): [string, NodeCheck] => {
    const { inferred, problems = [] } = inferences.get(node.id) ?? {};
    const tables = Object.entries(inferred?.tables ?? {}).map(([port, schema]) => [
      port,
      { columns: summarizeColumns(schema) },
    ]);
    const model = inferred?.model;
    const check: NodeCheck = {
      fingerprint: node.fingerprint,
      status: hasError(problems) ? 'error' : inferred ? 'ready' : 'blocked',
      summary: summarizeNode(node, registry),
      problems,
      tables: Object.fromEntries(tables),
      model: model && { algorithm: model.algorithm, task: model.task, label: model.label?.name },
      refits: (node.params.chain as { id: string }[] | undefined)?.map(({ id }) => id),
      detected: inferred?.detected,
      preview: inferred?.preview,
    };
    return [node.id, check];
  });
  return { nodes: Object.fromEntries(nodes) };
}
