import type { IconNode } from 'lucide';
import type { z } from 'zod';
import type { Eventually } from '../../shared/eventually';
import type { Json } from '../../shared/json';
import type { Reporter } from '../../shared/problems';
import { unsupported } from '../codegen/unsupported';
import type { Connections } from '../databases/connection';
import type { Learner, Replayable } from '../recipe/model/contracts';
import type { Model, ModelSchema } from '../recipe/model/model';
import type { Linked, Schema, Table } from '../table/types';
import type { ThreadPool } from '../threads/thread-pool';
import type { NodeTranslation, NotOnSpark, SparkTranslation } from './spark-translation';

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
  /** Given only to a node that `connects`. */
  connections?: Connections;
  /** False where nobody will see `view`, so that a script does not pay for charts. */
  wantsView: boolean;
  /** A fit within a fold of Tune: skip advice and standard errors, which are not shown. */
  isTrial: boolean;
  /** For Tune: the `memo` of its last run on the same `top` rows. */
  memo?: unknown;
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
  /** The detected values of omitted parameters, for the form to show. */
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
  /** For Tune: plain JSON that can spare its next run some work. */
  memo?: unknown;
}

export type ParsedParams<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** The fields that all nodes share. */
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
  /** Describes in one line what the node does with these parameters. */
  summary(params: ParsedParams<Shape>): string;
  /** Parameters for the sample table in `every-node.test.ts`, where it cannot guess them. */
  testParams?: Record<string, Json>;
}

/**
 * Whether the node fits something to its input rows, such as a mean or a list of categories.
 * Before a split that leaks the test rows, and Kindling warns of it.
 */
export type Learns<Shape extends z.ZodRawShape> =
  boolean | ((params: ParsedParams<Shape>, input: Schema) => boolean);

/** A node as the engine sees it. `defineNode`, `defineStep` and `defineModel` return one. */
export interface NodeDefinition<
  Shape extends z.ZodRawShape = z.ZodRawShape,
> extends NodeBasics<Shape> {
  inputs: Port[];
  outputs: Port[];
  /**
   * Checks the parameters against the inputs and returns the output schemas. It also precedes each
   * run of a node that has inputs, so `run` need not check again.
   */
  infer(params: ParsedParams<Shape>, context: InferContext): Eventually<Inferred>;
  run(params: ParsedParams<Shape>, context: RunContext): Eventually<Output>;
  /**
   * How Tune repeats a one-table node in each fold: on `both` parts (filters, selections), or only
   * on the `training` part (resampling, and steps, which are replayed). With `false` it is not
   * repeated: the folds are cut from its output.
   */
  inFolds: 'both' | 'training' | false;
  /** See `Learns`. */
  learns(params: ParsedParams<Shape>, input: Schema): boolean;
  spark: SparkTranslation<ParsedParams<Shape>>;
  /** For Save model: its run also gets the rows from before the split as `all`, and a `RefitPlan`. */
  refitsOnAllRows?(params: ParsedParams<Shape>): boolean;
  /** It reads from the server of its `connection` parameter, and so runs only when a user asks. */
  connects?: boolean;
  /** For Tune: its run also gets the table that the folds are cut from, and a `chain` parameter. */
  refitsChain?: boolean;
  /**
   * For a model that validates itself: its run also gets the table to cut folds from, as
   * `foldSource`, and the nodes between that and itself, as a `steps` parameter.
   */
  refitsSteps?(params: ParsedParams<Shape>): boolean;
  step?: Replayable;
  learner?: Learner;
}

/** All node types. The layers below the nodes are given it, and never import it. */
export interface Registry {
  /** In the order of the palette. */
  definitions: readonly NodeDefinition[];
  find(type: string): NodeDefinition | undefined;
  /** Fails with `unknown-node`. */
  get(type: string): NodeDefinition;
}

interface NodeOptions<Shape extends z.ZodRawShape> extends Omit<
  NodeDefinition<Shape>,
  'learns' | 'spark' | 'step' | 'learner'
> {
  learns: Learns<Shape>;
  spark: NodeTranslation<ParsedParams<Shape>> | NotOnSpark;
}

/** Defines a node that is neither a step (`defineStep`) nor a model (`defineModel`). */
export function defineNode<Shape extends z.ZodRawShape>(node: NodeOptions<Shape>): NodeDefinition {
  const { spark } = node;
  return createDefinition<Shape>({
    ...node,
    learns: toPredicate(node.learns),
    spark:
      spark.unsupported === undefined
        ? spark
        : { ...spark, statements: () => unsupported(spark.unsupported) },
  });
}

export function toPredicate<Shape extends z.ZodRawShape>(
  learns: Learns<Shape>,
): NodeDefinition<Shape>['learns'] {
  return typeof learns === 'boolean' ? () => learns : learns;
}

/** Drops the parameter types, so that one registry can hold every node. */
export function createDefinition<Shape extends z.ZodRawShape>(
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
