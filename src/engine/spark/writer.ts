import {
  Cancelled,
  problemOf,
  reporterInto,
  silentReporter,
  type Problem,
  type Reporter,
} from '../../shared/problems';
import { assign, call, code, construct, literal, type Call, type Code } from '../codegen/python';
import { unsupported } from '../codegen/unsupported';
import { resolveIn } from '../files/paths';
import type { ChainLink, Inferred } from '../kit/definition';
import type {
  NodeContext,
  RefittedChain,
  SourceContext,
  SparkModel,
  SparkTable,
  SparkTranslation,
  Stage,
  WriteContext,
} from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { withLineage } from '../pipeline/execute';
import { gatherInputs, inputsOf, passedThrough, type PortValues } from '../pipeline/inputs';
import { hasError, type Plan, type PlanNode } from '../pipeline/plan';
import { hashOf } from '../table/hash';
import { withNamedProbabilities } from './open-schemas';
import { madeColumns, Recipes } from './recipes';
import { Variables } from './variables';

type Values = PortValues<SparkTable, SparkModel>;

interface Produced extends Inferred {
  tables?: Record<string, SparkTable>;
  model?: SparkModel;
}

/** A node, or a link of a chain that Tune refits, at its place in the script. */
export interface Placed extends ChainLink {
  values: Values;
  output: Produced;
  /** Of a step or a model: the stage before fitting, and the expression for it afterwards. */
  stage?: Stage;
  fitted: Code;
}

export interface Cell {
  node: PlanNode;
  /** Absent where the node, or one above it, has an error. */
  placed?: Placed;
  code: string;
  problems: Problem[];
  /** Of Tune: for each candidate, its chain. */
  chains?: Placed[][];
}

/** The helpers keep their own columns under these names while they work. */
const WORKING_COLUMN =
  /^_(row|draw|rank|size|before|key|fold|level\d*|codes?\d*|term\d+|vector\d*|original|features|label|weight|raw\d*|shares\d*|probability|prediction)$/;

export function translationOf(type: string): SparkTranslation {
  const { spark, title } = registry.get(type);
  return spark ?? unsupported(`${title} has no PySpark.`);
}

function callOf(stage: Stage): Call {
  return 'estimator' in stage ? stage.estimator : stage.transformer;
}

function refuseWorkingNames({ tables = {} }: Inferred): void {
  const names = Object.values(tables).flatMap(({ columns }) => columns.map(({ name }) => name));
  const taken = names.find((name) => WORKING_COLUMN.test(name));
  if (taken === undefined) return;
  unsupported(`On Spark the name "${taken}" is kept for a working column. Give yours another.`);
}

/** Turns a plan into one cell of Python for each node. It starts no Spark job. */
export class ScriptWriter {
  readonly cells = new Map<string, Cell>();
  private readonly variables = new Variables();
  private readonly recipes = new Recipes();

  constructor(
    private readonly plan: Plan,
    private readonly source: Pick<SourceContext, 'signal' | 'fetchStart'>,
    private readonly runsOn?: WriteContext['runsOn'],
  ) {}

  async write(): Promise<Cell[]> {
    // Nodes get their own names before any other variable can take one.
    for (const { id } of this.plan.nodes) this.variables.of(id);
    for (const node of this.plan.nodes) {
      const cell: Cell = { node, code: '', problems: [...node.problems] };
      this.cells.set(node.id, cell);
      const values = gatherInputs(
        this.plan,
        node,
        (id) => this.cells.get(id)?.placed?.output,
        registry,
      );
      if (!values || hasError(node.problems)) continue;
      try {
        await this.fill(cell, values);
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        cell.problems.unshift(problemOf(error));
      }
    }
    return [...this.cells.values()];
  }

  contextOf({ id, type, values, output }: Placed, reporter: Reporter): NodeContext {
    const [input, result] = [values.table?.[0].value as SparkTable, output.tables?.table];
    return {
      ...reporter,
      registry,
      inputs: inputsOf<SparkTable, SparkModel>(values),
      output,
      made: registry.get(type).step && result ? madeColumns(input, result) : [],
      variable: (purpose) => this.variableOf(id, purpose),
      resolvePath: (path) => resolveIn(this.plan.folder, path),
      recipe: (model, table) => this.recipes.recipe(model, table, reporter),
    };
  }

  private variableOf(id: string, purpose?: string): Code {
    return this.variables.of(id, purpose === 'table' ? '' : purpose);
  }

  private async fill(cell: Cell, values: Values): Promise<void> {
    const { node } = cell;
    if (node.bypass) {
      cell.placed = {
        ...node,
        values,
        output: passedThrough<SparkTable, SparkModel>(node, values, registry),
        fitted: code('None'),
      };
      return;
    }
    const reporter = reporterInto(cell.problems);
    const placed = await this.place(node, values, reporter);
    const translation = translationOf(node.type);
    const context = this.writeContext(placed, reporter, cell);
    const lines = translation.stage
      ? this.stageLines(placed, await translation.stage(node.params, context), node.fingerprint)
      : translation.table
        ? [assign(context.variable().text, await translation.table(node.params, context))]
        : await translation.statements?.(node.params, context);
    cell.code = lines?.join('\n') ?? '';
    cell.placed = placed;
  }

  private async place(link: ChainLink, given: Values, reporter: Reporter): Promise<Placed> {
    const { id, type, params } = link;
    const values = withNamedProbabilities(given, params);
    const context = {
      ...reporter,
      ...this.source,
      inputs: inputsOf(values),
      resolvePath: (path: string) => resolveIn(this.plan.folder, path),
      registry,
    };
    const inferring = translationOf(type).infer ?? registry.get(type).infer;
    const { tables = {}, model, ...rest } = withLineage(await inferring(params, context), type);
    refuseWorkingNames({ tables });
    const ports = Object.entries(tables).map(([port, schema]) => [
      port,
      { ...schema, variable: this.variableOf(id, port) },
    ]);
    const training = (values.top ?? values.table)?.[0].value as SparkTable | undefined;
    const variable = this.variableOf(id);
    const output = {
      ...rest,
      tables: Object.fromEntries(ports),
      model: model && { ...model, variable, training },
    };
    return { id, type, params, values, output, fitted: variable };
  }

  private writeContext(placed: Placed, reporter: Reporter, cell: Cell): WriteContext {
    return {
      ...this.contextOf(placed, reporter),
      runsOn: this.runsOn,
      recordSavedStep: (lineage, fitted) => this.recipes.add(lineage, fitted),
      refit: (chains, tuned, best) => this.refit(cell, placed, chains, tuned, best),
    };
  }

  private recordStep(placed: Placed, key: string): void {
    const { values, output, fitted } = placed;
    if (!output.tables?.table) return;
    const input = values.table[0].value as SparkTable;
    const recorded = this.recipes.record(input, output.tables.table, key, fitted);
    output.tables.table = { ...output.tables.table, ...recorded };
  }

  private stageLines(placed: Placed, stage: Stage, fingerprint: string): string[] {
    const input = (placed.values.table[0].value as SparkTable).variable;
    const unfitted = this.variableOf(placed.id, 'stage');
    const table = placed.output.tables?.table;
    const lines = [assign(unfitted.text, callOf(stage))];
    placed.stage = stage;
    if ('transformer' in stage) placed.fitted = unfitted;
    else {
      if (table) placed.fitted = this.variableOf(placed.id, 'model');
      lines.push(assign(placed.fitted.text, call(`${unfitted.text}.fit`, input)));
    }
    this.recordStep(placed, fingerprint);
    if (table)
      lines.push(assign(table.variable.text, call(`${placed.fitted.text}.transform`, input)));
    return lines;
  }

  /** The chain with a candidate's parameters. It starts at the first link that they change. */
  private async placeChain(
    tune: Cell,
    top: SparkTable,
    links: ChainLink[],
    firstTuned: number,
    best: Code,
  ): Promise<{ chain: Placed[]; stages: Call[] }> {
    const chain: Placed[] = [];
    const stages: Call[] = [];
    let table = top;
    for (const [position, link] of links.entries()) {
      const argument = { table: [{ from: link.id, value: { ...table, variable: code('table') } }] };
      const placed = await this.place(link, argument, silentReporter);
      const context = this.writeContext(placed, silentReporter, tune);
      const translation = translationOf(link.type);
      placed.stage = await translation.stage?.(link.params, context);
      stages.push(placed.stage ? callOf(placed.stage) : await rowStage(placed, context));
      placed.fitted = code(`${best.text}.stages[${position}]`);
      const original = this.cells.get(link.id)?.placed;
      if (position < firstTuned && original) {
        table = original.output.tables?.table ?? table;
        continue;
      }
      if (placed.stage) this.recordStep(placed, hashOf([tune.node.fingerprint, link.id]));
      placed.values = { table: [{ from: link.id, value: table }] };
      chain.push(placed);
      const made = placed.output.tables?.table;
      if (!made) continue;
      made.variable = code(`${placed.fitted.text}.transform(${table.variable.text})`);
      table = made;
    }
    return { chain, stages };
  }

  private async refit(
    cell: Cell,
    tune: Placed,
    chains: ChainLink[][],
    tuned: string[],
    best: Code,
  ): Promise<RefittedChain> {
    const top = tune.values.top[0].value as SparkTable;
    const placed = [];
    const last = chains[0].length - 1;
    const firstTuned = chains[0].findIndex(
      ({ id }, position) => tuned.includes(id) || position === last,
    );
    for (const links of chains)
      placed.push(await this.placeChain(cell, top, links, firstTuned, best));
    cell.chains = placed.map(({ chain }) => chain);
    const models = cell.chains.map((chain) => chain.at(-1)?.output.model as SparkModel);
    const variants = [...new Map(models.map(({ features }) => [features.id, features])).values()];
    const model = { ...models[0], variable: this.variableOf(tune.id), variants, training: top };
    tune.output.model = model;
    const links = chains[0].map(({ id }) => {
      const stage = this.cells.get(id)?.placed?.stage;
      return stage
        ? { id, variable: this.variableOf(id, 'stage'), written: callOf(stage) }
        : { id };
    });
    return { links, stages: placed.map(({ stages }) => stages), model };
  }
}

/** A node that is no MLlib stage, made into one so that it can run within the folds. */
async function rowStage(placed: Placed, context: WriteContext): Promise<Call> {
  const { inFolds, title } = registry.get(placed.type);
  const body = await translationOf(placed.type).table?.(placed.params, context);
  if (body === undefined) unsupported(`On Spark, ${title} cannot run within the folds.`);
  // A node that adds a column runs on both parts, as a later one may name that column.
  const addsColumn =
    context.inputs.table().columns.length !== placed.output.tables?.table.columns.length;
  const trainingOnly = (inFolds === 'training' && !addsColumn) || undefined;
  return construct('TableStep', { change: code(`lambda table: ${literal(body)}`), trainingOnly });
}
