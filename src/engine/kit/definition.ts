import type { IconNode } from 'lucide';
import type { z } from 'zod';
import type { Eventually } from '../../shared/eventually';
import type { Json } from '../../shared/json';
import type { Reporter } from '../../shared/problems';
import type { Learner, Replayable } from '../recipe/contracts';
import type { Model, ModelSchema } from '../recipe/model';
import type { Linked, Schema, Table } from '../table/types';
import type { ThreadPool } from '../threads/thread-pool';
import type { SparkTranslation } from './spark-translation';

export type Category =
  'io' | 'clean' | 'explore' | 'encode' | 'assemble' | 'split' | 'models' | 'evaluate';

export interface Port {
  name: string;
  kind: 'table' | 'model';
  /** An input that takes a list of links. */
  many?: boolean;
}

export const TABLE: Port = { name: 'table', kind: 'table' };
export const MODEL: Port = { name: 'model', kind: 'model' };

/** What arrives at a node's ports: schemas while editing, tables and models in a run. */
export interface Inputs<T extends Schema, M extends ModelSchema> {
  table(port?: string): T;
  tables(port?: string): Linked<T>[];
  model(port?: string): M;
  models(port?: string): Linked<M>[];
}

export interface InferContext extends Reporter {
  inputs: Inputs<Schema, ModelSchema>;
  /** Makes a path parameter absolute. */
  resolvePath(path: string): string;
  /** For replaying and refitting other nodes. */
  registry: Registry;
}

/** A node between the folds of Tune and the model, or the model itself. */
export interface ChainLink {
  id: string;
  type: string;
  params: Record<string, unknown>;
}

export interface RunContext extends InferContext {
  inputs: Inputs<Table, Model>;
  pool: ThreadPool;
  /** False where nobody will see `view`, so that a script does not pay for charts. */
  wantsView: boolean;
  /** A fit within a fold of Tune: advice, standard errors and the like would go unread. */
  isTrial: boolean;
  /** Aborts on Cancel; for work that is awaited. */
  signal: AbortSignal;
  /** Throws on Cancel; call it in long loops. */
  checkCancelled(): void;
  /** `share` runs from 0 to 1. `partial` reaches the result view while the node runs. */
  progress(share: number, partial?: unknown): void;
}

export interface Inferred {
  /** By output port. */
  tables?: Record<string, Schema>;
  model?: ModelSchema;
  /** What omitted parameters come to, for the form to show. */
  detected?: Record<string, Json>;
  /** Anything more that the node's form shows before a run. */
  preview?: unknown;
}

export interface Output {
  /** By output port. */
  tables?: Record<string, Table>;
  model?: Model;
  /** The report's `result`: public, stable and small. */
  result?: Record<string, unknown>;
  /** Plain JSON for the node's charts. It may change between releases. */
  view?: unknown;
  /** The figure that the node shows on the canvas, such as "AUC 0.853". */
  headline?: string;
}

export type ParamsOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** What every kind of node says about itself. */
export interface NodeBasics<Shape extends z.ZodRawShape> {
  type: string;
  category: Category;
  title: string;
  help: string;
  /** Import it from `lucide`. */
  icon: IconNode;
  /** Search words for the palette, such as the node's names in other tools. */
  keywords: string[];
  params: Shape;
  /** What these parameters make the node do, in a line. */
  summary(params: ParamsOf<Shape>): string;
  /** Its PySpark, and how to read the results back. */
  spark?: SparkTranslation<ParamsOf<Shape>>;
}

export interface NodeDefinition<
  Shape extends z.ZodRawShape = z.ZodRawShape,
> extends NodeBasics<Shape> {
  inputs: Port[];
  outputs: Port[];
  /**
   * Checks the parameters against the inputs and gives the outputs' schemas. It also precedes each
   * run of a node that has inputs, so `run` need not check again.
   */
  infer(params: ParamsOf<Shape>, context: InferContext): Eventually<Inferred>;
  run(params: ParamsOf<Shape>, context: RunContext): Eventually<Output>;
  /**
   * How Tune treats a one-table node within a fold: it runs on `both` parts (filters, selections),
   * only on the `training` part (resampling, and steps, which are replayed), or bounds the folds.
   */
  inFolds?: 'both' | 'training';
  /** Whether its output depends on statistics of its input rows. */
  learns?(params: ParamsOf<Shape>, input: Schema): boolean;
  /** Its run also gets the table that the folds are cut from, and a `chain` parameter. */
  refitsChain?: boolean;
  step?: Replayable;
  learner?: Learner;
}

/** The kinds of node that exist. The layers below the nodes are given it, and never import it. */
export interface Registry {
  /** In the order of the palette. */
  definitions: readonly NodeDefinition[];
  find(type: string): NodeDefinition | undefined;
  /** Fails with `unknown-node`. */
  get(type: string): NodeDefinition;
}

export function defineNode<Shape extends z.ZodRawShape>(
  definition: NodeDefinition<Shape>,
): NodeDefinition {
  return definition as unknown as NodeDefinition;
}

export function canBypass({ inputs, outputs }: NodeDefinition): boolean {
  return (
    inputs.length > 0 &&
    outputs.every((output) => inputs.some((input) => input.kind === output.kind))
  );
}
