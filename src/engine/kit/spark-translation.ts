import type { Eventually } from '../../shared/eventually';
import type { Reporter } from '../../shared/problems';
import type { Call, Code, Value } from '../codegen/python';
import type { Connections } from '../databases/connection';
import type { Binding } from '../recipe/matching/recipe-graph';
import type { Model, ModelSchema } from '../recipe/model/model';
import type { Lineage, StepLineage } from '../table/lineage';
import type { Field, Schema, Table } from '../table/types';
import type { ChainLink, InferContext, Inferred, Inputs, Output } from './definition';

/** A DataFrame of the script. */
export interface SparkTable extends Schema {
  variable: Code;
}

/** A fitted model of the script, without the steps before it. */
export interface SparkModel extends ModelSchema {
  variable: Code;
  /** The features that it may turn out to need, where Tune has yet to choose. */
  variants?: Lineage[];
  /** The rows that it was trained on. */
  training?: SparkTable;
  /** After Tune: those rows as they reached the model, past any filter or resampling. */
  prepared?: SparkTable;
}

/** How a model scores a table: with the fitted steps that the table still lacks. */
export interface Recipe {
  /** A `PipelineModel`. */
  pipeline: Value;
  /** The columns that its steps read on the way to the features. */
  reads: string[];
  /** The table's columns that it starts from. */
  supplied: Binding[];
  /** Those rows with the label, after the steps that make it. */
  labelled(rows: Value): Value;
}

/** An MLlib stage that is fitted first, or one that needs no fitting. */
export type Stage = { estimator: Call } | { transformer: Call };

/** The nodes that Tune refits, as the stages of one `Pipeline` for each candidate. */
export interface RefittedChain {
  /** `written` is the stage that the node's own code holds in `variable`. */
  links: { id: string; variable?: Code; written?: Call }[];
  /** By candidate, then by link. */
  stages: Call[][];
  /** The output of Tune. */
  model: SparkModel;
}

export interface NodeContext extends InferContext {
  inputs: Inputs<SparkTable, SparkModel>;
  output: Inferred;
  /** The columns that a step makes, each with its inputs. */
  made: StepLineage[];
  /** The variable of an output port, or of anything else that the node wants to keep. */
  variable(purpose?: string): Code;
  recipe(model: SparkModel, table: Schema): Recipe;
}

export interface WriteContext extends NodeContext {
  /** Absent in an export. */
  runsOn?: 'master' | 'connect';
  /** For Load model: `fitted` is the stage that makes this column of its recipe. */
  recordSavedStep(lineage: StepLineage, fitted: Code): void;
  /** For Tune: each candidate's chain, and the nodes that differ. `best` is where the script will hold the best `PipelineModel`. */
  refit(chains: ChainLink[][], tuned: string[], best: Code): Promise<RefittedChain>;
}

export interface SourceContext extends InferContext {
  signal: AbortSignal;
  connections?: Connections;
  /** Copies the start of a file that only Spark can reach, and gives the copy's path. */
  fetchStart(uri: string): Promise<string>;
}

export interface ReportContext extends NodeContext {
  /** The fitted stage, of a node that has one. */
  fitted: Code;
  wantsView: boolean;
  /** True for Tune's best candidate. */
  isRefit: boolean;
  signal: AbortSignal;
  /** The value of a Python expression in the running script, as JSON. */
  ask<T>(expression: Value): Promise<T>;
  /** Fails on missing values in the features and warns of unseen categories, as a local replay does. */
  audit(
    recipe: Pick<Recipe, 'pipeline' | 'reads'>,
    table: SparkTable,
    reporter?: Reporter,
  ): Promise<void>;
  rowCount(table: SparkTable): Promise<number>;
  /** Fetches about this many rows, spread over the table. */
  sample(table: SparkTable, rows: number): Promise<Table>;
  /** Fetches enough rows of these columns to tell what their values are like. */
  sampleColumns(table: SparkTable, columns: Field[]): Promise<Table>;
  /** The table without rows: its vectors know their slots, and its lineage the fitted states. */
  outline(table: SparkTable): Table;
  /** What is known of the fitted model; its `state` is null unless it was fetched. */
  trained(model: SparkModel): Model;
  /** For Tune: reports on the chain of the best candidate, and returns the model's report. */
  reportRefit(winner: number, reporter: Reporter): Promise<Reported>;
  /** Whether a node below saves this node's model. */
  wantsState: boolean;
}

export interface Reported extends Pick<Output, 'result' | 'view' | 'headline' | 'model'> {
  /** For a step: the states that its `fit` would return. */
  states?: unknown[];
}

/** A node's PySpark: one of `stage`, `table` and `statements`, and how to read its results. */
export interface SparkTranslation<Params = Record<string, unknown>> {
  /** Set only through `NotOnSpark`. */
  unsupported?: string;
  /** Replaces the node's `infer` if the Spark code needs more information. */
  infer?(params: Params, context: SourceContext): Promise<Inferred>;
  /** For a step or a model, which other nodes replay and refit. */
  stage?(params: Params, context: WriteContext): Eventually<Stage>;
  /** The node's one output table, as an expression. */
  table?(params: Params, context: WriteContext): Eventually<Value>;
  /** Anything else. They assign `context.variable(port)` for each output. */
  statements?(params: Params, context: WriteContext): Eventually<string[]>;
  /** For a step in a saved model: the stage that makes this column from its state. */
  savedStep?(lineage: StepLineage): Call;
  /** For a saved model: SQL over its slots, `_key`, for an array of what `Learner.score` gives. */
  savedScores?(model: Model): string;
  /** A run leaves the statements out, and `report` does their work. */
  isForExportOnly?: boolean;
  /** Before the code runs: fails on data that Spark would fail on less clearly. */
  check?(params: Params, context: ReportContext): Promise<void>;
  /** After it has run. Only summaries and samples may be asked for. */
  report?(params: Params, context: ReportContext): Eventually<Reported>;
}

/** For a node that cannot run on Spark. Runs and exports stop with this message, so give the reason. */
export interface NotOnSpark {
  unsupported: string;
}

/** A translation that must have the `Needed` hooks, and may have the `Allowed` ones. */
type Hooks<
  Params,
  Needed extends keyof SparkTranslation,
  Allowed extends keyof SparkTranslation = never,
> = Required<Pick<SparkTranslation<Params>, Needed>> &
  Pick<SparkTranslation<Params>, Allowed> & { unsupported?: undefined };

export type NodeTranslation<Params> =
  | Hooks<Params, 'table', 'infer' | 'check' | 'report'>
  | Hooks<Params, 'statements', 'infer' | 'check' | 'report' | 'isForExportOnly'>;

/** A model that is trained on Spark is saved with the `states` from `report`. */
export type StepTranslation<Params> = Hooks<Params, 'stage' | 'savedStep', 'check'> & {
  report(params: Params, context: ReportContext): Eventually<Reported & { states: unknown[] }>;
};

export type ModelTranslation<Params> = Hooks<Params, 'stage' | 'report' | 'savedScores'>;
