import { parse } from 'node:path';
import type { Json } from '../../shared/json';
import type { Pipeline, PipelineNode } from '../../shared/pipeline';
import { ProblemError } from '../../shared/problems';
import { formatNames, pluralize } from '../../shared/wording';
import type { Assessment, Goal, StarterColumn } from '../inspect/starter-question';
import { layOut } from '../pipeline/layout';
import type { Engine } from '../service/engine';

/** Explain scores its rows once for each shuffle of each column, so wide tables get fewer. */
const EXPLAINED_CELLS = 6000;
const EXPLAINED_ROWS = [200, 2000];

/** A data file: `path` is relative to `folder`, where the pipeline will be. */
export interface DataFile {
  folder: string;
  path: string;
}

export interface StarterOptions extends Goal {
  effort?: string;
  /** Where to save the model, after it is refitted on all rows. */
  modelPath?: string;
}

export interface Starter {
  pipeline: Pipeline;
  assessment: Assessment;
  /** What was assumed, as sentences. */
  assumptions: string[];
}

function createLoadNode(path: string): PipelineNode {
  return { id: 'load', type: 'load', params: { path } };
}

/** Loads the file, or finds it in the cache, and returns the fingerprint of its table. */
async function load(engine: Engine, { folder, path }: DataFile): Promise<string> {
  const { nodes } = await engine.run({ kindling: 1, nodes: [createLoadNode(path)] }, folder, {
    views: true,
  });
  const error = nodes.load.problems.find(({ severity }) => severity === 'error');
  if (error) throw new ProblemError(error);
  return nodes.load.fingerprint;
}

export async function listStarterColumns(engine: Engine, file: DataFile): Promise<StarterColumn[]> {
  return engine.ask(await load(engine, file), 'columnRoles', null);
}

export async function assessGoal(engine: Engine, file: DataFile, goal: Goal): Promise<Assessment> {
  return engine.ask(await load(engine, file), 'assess', goal);
}

function omitUnset(params: Record<string, Json | undefined>): Record<string, Json> {
  return Object.fromEntries(
    Object.entries(params).filter((entry): entry is [string, Json] => entry[1] !== undefined),
  );
}

function createNodes(
  path: string,
  options: StarterOptions,
  assessment: Assessment,
): PipelineNode[] {
  const { label, group, time, effort, modelPath } = options;
  const { task, parsed, incomplete, columnCount } = assessment;
  const nodes = [createLoadNode(path)];
  const add = (
    id: string,
    type: string,
    params: Record<string, Json | undefined>,
    inputs: PipelineNode['inputs'] = { table: nodes[nodes.length - 1].id },
  ): void => void nodes.push({ id, type, inputs, params: omitUnset(params) });

  if (Object.keys(parsed).length > 0) add('parse', 'parse-text', { types: parsed });
  if (incomplete.rows > 0) add('complete', 'drop-missing', { columns: incomplete.columns });
  const stratify = task === 'classification' && time === undefined ? label : undefined;
  add('split', 'split', { stratify, groupBy: group, orderBy: time });
  add('prepare', 'prepare', { label }, { table: 'split.train' });
  add('model', 'auto-model', { label, task, effort });
  const tested = { model: 'model', table: 'split.test' };
  add('test', task === 'classification' ? 'evaluate-classifier' : 'evaluate-regressor', {}, tested);
  const [fewest, most] = EXPLAINED_ROWS;
  const maxRows = Math.max(
    fewest,
    Math.min(most, 100 * Math.round(EXPLAINED_CELLS / columnCount / 100)),
  );
  add('explain', 'explain', { repeats: 2, maxRows }, tested);
  if (modelPath !== undefined)
    add('save', 'save-model', { path: modelPath, refit: true }, { model: 'model' });
  return nodes;
}

function describeSplit({ group, time }: Goal): string {
  const whole = group === undefined ? '' : `, and rows with the same "${group}" stay together`;
  if (time !== undefined) return `The latest fifth by "${time}" is the test set${whole}.`;
  return `A random fifth is the test set${whole || ', as if the rows were independent'}.`;
}

function listAssumptions(goal: Goal, { task, parsed, incomplete }: Assessment): string[] {
  const kind = task === 'regression' ? 'a quantity' : 'a category';
  const readings: Record<string, string> = {
    number: ', read from its text',
    text: ', whatever its case or spaces',
  };
  const reading = Object.hasOwn(parsed, goal.label) ? readings[parsed[goal.label]] : '';
  const dropped = `Left out for having no ${formatNames(incomplete.columns).replace('", "', '" or "')}: ${pluralize(incomplete.rows, 'row')}.`;
  return [
    `"${goal.label}" is ${kind}${reading}.`,
    ...(incomplete.rows > 0 ? [dropped] : []),
    describeSplit(goal),
  ];
}

/** Builds and lays out a pipeline that predicts a column from the rest of a data file. */
export async function buildStarter(
  engine: Engine,
  file: DataFile,
  options: StarterOptions,
): Promise<Starter> {
  const { label, group, time } = options;
  const assessment = await assessGoal(engine, file, { label, group, time });
  const assumptions = listAssumptions(options, assessment);
  const pipeline = await layOut({
    kindling: 1,
    name: `Predict ${label} from ${parse(file.path).base}`,
    description: assumptions.join(' '),
    nodes: createNodes(file.path, options, assessment),
  });
  return { pipeline, assessment, assumptions };
}
