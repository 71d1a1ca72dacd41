import { z } from 'zod';
import { isRecord } from '../../shared/json';
import { LIMITS } from '../../shared/limits';
import type { Pipeline, Point } from '../../shared/pipeline';
import { fail } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { currentVersion, migrateStored, type StoredFormat } from '../files/stored-format';

const PIPELINE_FORMAT: StoredFormat = {
  noun: 'pipeline',
  field: 'kindling',
  migrations: [],
  deepestNesting: 64,
};
export const PIPELINE_VERSION = currentVersion(PIPELINE_FORMAT);

const point = z.tuple([z.number(), z.number()]);
const id = z.string().regex(/^[^.]+$/, 'an id must not be empty or contain a dot');

const nodeSchema = z.looseObject({
  id,
  type: z.string(),
  title: z.string().optional(),
  inputs: z.record(z.string(), z.union([z.string(), z.array(z.string())])).optional(),
  params: z.record(z.string(), z.unknown()).optional(),
  bypass: z.boolean().optional(),
  at: point.optional(),
});
const noteSchema = z.looseObject({ id, text: z.string(), at: point, size: point.optional() });
const groupSchema = z.looseObject({
  id,
  title: z.string(),
  nodes: z.array(z.string()),
  collapsed: z.boolean().optional(),
});

export const pipelineSchema = z.looseObject({
  $schema: z.string().optional(),
  kindling: z.literal(PIPELINE_VERSION),
  name: z.string().optional(),
  description: z.string().optional(),
  nodes: z.array(nodeSchema),
  notes: z.array(noteSchema).optional(),
  groups: z.array(groupSchema).optional(),
});

/** Checks the shape of the file only; wrong links and parameters are problems on their nodes. */
export function validatePipeline(value: unknown): Pipeline {
  if (isRecord(value) && Array.isArray(value.nodes) && value.nodes.length > LIMITS.nodes) {
    const size = `${pluralize(value.nodes.length, 'node')}, and the limit is ${pluralize(LIMITS.nodes, 'node')}`;
    fail('too-many-nodes', `This pipeline has ${size}. Divide it into several files.`);
  }
  const issue = pipelineSchema.safeParse(value).error?.issues[0];
  if (issue)
    fail(
      'damaged-file',
      `This pipeline is damaged at ${z.core.toDotPath(issue.path) || 'the top level'}: ${issue.message}.`,
    );
  // The parsed copy is not used, as zod leaves out keys named __proto__.
  const pipeline = value as Pipeline;
  const ids = new Set<string>();
  for (const node of pipeline.nodes) {
    if (ids.has(node.id))
      fail('damaged-file', `Two nodes of this pipeline have the id "${node.id}".`);
    ids.add(node.id);
  }
  return pipeline;
}

export function parsePipeline(text: string): Pipeline {
  return validatePipeline(migrateStored(text, PIPELINE_FORMAT));
}

const LINE_WIDTH = 100;

function formatInline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatInline).join(', ')}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const fields = definedEntries(value).map(
    ([key, item]) => `${JSON.stringify(key)}: ${formatInline(item)}`,
  );
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

function definedEntries(record: object): [string, unknown][] {
  return Object.entries(record).filter(([, value]) => value !== undefined);
}

/** The file, its lists and their items always break, so that a diff shows one field per line. */
function formatValue(value: unknown, depth: number, lead: number): string {
  const line = formatInline(value);
  const isEmpty = typeof value !== 'object' || value === null || line.length === 2;
  if (isEmpty || (depth > 2 && lead + line.length < LINE_WIDTH)) return line;
  const indent = '  '.repeat(depth + 1);
  const items = definedEntries(value).map(([key, item]) => {
    const start = Array.isArray(value) ? indent : `${indent}${JSON.stringify(key)}: `;
    return start + formatValue(item, depth + 1, start.length);
  });
  return `${line[0]}\n${items.join(',\n')}\n${'  '.repeat(depth)}${line.at(-1)}`;
}

function orderBySchema(record: object, schema: z.ZodObject): object {
  const order = Object.keys(schema.shape);
  const rank = ([key]: [string, unknown]): number =>
    order.includes(key) ? order.indexOf(key) : order.length;
  return Object.fromEntries(definedEntries(record).sort((a, b) => rank(a) - rank(b)));
}

function sortByName<T>(record: Record<string, T> | undefined): Record<string, T> | undefined {
  const entries = Object.entries(record ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

const roundPoint = (at: Point | undefined): number[] | undefined => at?.map(Math.round);
const unlessEmpty = <T>(items: T[] | undefined): T[] | undefined =>
  items?.length ? items : undefined;

/** The same pipeline always gives the same bytes, in whatever order it was edited. */
export function formatPipeline(pipeline: Pipeline): string {
  const nodes = pipeline.nodes.map((node) => {
    const tidy = {
      inputs: sortByName(node.inputs),
      params: sortByName(node.params),
      at: roundPoint(node.at),
    };
    return orderBySchema({ ...node, ...tidy, bypass: node.bypass || undefined }, nodeSchema);
  });
  const notes = pipeline.notes?.map((note) =>
    orderBySchema({ ...note, at: roundPoint(note.at), size: roundPoint(note.size) }, noteSchema),
  );
  const groups = pipeline.groups?.map((group) =>
    orderBySchema({ ...group, collapsed: group.collapsed || undefined }, groupSchema),
  );
  const tidy = { ...pipeline, nodes, notes: unlessEmpty(notes), groups: unlessEmpty(groups) };
  return `${formatValue(orderBySchema(tidy, pipelineSchema), 0, 0)}\n`;
}
