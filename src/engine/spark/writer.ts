import {
  Cancelled,
  createReporter,
  silentReporter,
  toProblem,
  type Problem,
  type Reporter,
} from '../../shared/problems';
import { assign, call, code, construct, literal, type Call, type Code } from '../codegen/python';
import { unsupported } from '../codegen/unsupported';
import { isWorkingColumn } from '../codegen/working-columns';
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
import { createInputs, gatherInputs, passThrough, type PortValues } from '../pipeline/inputs';
import { hasError, type Plan, type PlanNode } from '../pipeline/plan';
import { withLineage } from '../pipeline/provenance';
import { hashValue } from '../table/hash';
import { extendHistory } from '../table/history';
import { getLibrary } from './library';
import { addPivotColumns, addProbabilityColumns } from './open-schemas';
import { findNames } from './python-syntax';
import { findNewColumns, Recipes } from './recipes';
import { Variables } from './variables';

type Values = PortValues<SparkTable, SparkModel>;

interface NodeOutput extends Inferred {
  tables?: Record<string, SparkTable>;
  model?: SparkModel;
}

/** A node, or a link of a chain that Tune refits, with its inputs and variables in the script. */
export interface ScriptNode extends ChainLink {
  values: Values;
  output: NodeOutput;
  /** For a step or a model: the stage before fitting, and the expression for the fitted stage. */
  stage?: Stage;
  fitted: Code;
}

export interface Cell {
  node: PlanNode;
  /** Absent where the node, or one before it, has an error. */
  scriptNode?: ScriptNode;
  code: string;
  problems: Problem[];
  /** For Tune: the chain of each candidate. */
  chains?: ScriptNode[][];
}

export function getTranslation(type: string): SparkTranslation {
  const { spark, title } = registry.get(type);
  return spark ?? unsupported(`${title} cannot run on Spark.`);
}

function getStageCall(stage: Stage): Call {
  return 'estimator' in stage ? stage.estimator : stage.transformer;
}

function rejectReservedNames({ tables = {} }: Inferred): void {
  const names = Object.values(tables).flatMap(({ columns }) => columns.map(({ name }) => name));
  const taken = names.find((name) => isWorkingColumn(name));
  if (taken === undefined) return;
  unsupported(`On Spark, the column name "${taken}" is reserved. Rename the column.`);
}

/** Turns a plan into one cell of Python for each node. It starts no Spark job. */
export class ScriptWriter {
  readonly cells = new Map<string, Cell>();
  private readonly variables = new Variables();
  private readonly recipes = new Recipes();
  /** The variables that the script has assigned so far. */
  private readonly defined = new Set(['spark']);

  constructor(
    private readonly plan: Plan,
    private readonly source: Pick<SourceContext, 'signal' | 'fetchStart' | 'connections'>,
    private readonly runsOn?: WriteContext['runsOn'],
  ) {}

  async write(): Promise<Cell[]> {
    // Nodes get their own names before any other variable can take one.
    for (const { id } of this.plan.nodes) this.variables.get(id);
    for (const node of this.plan.nodes) {
      const cell: Cell = { node, code: '', problems: [...node.problems] };
      this.cells.set(node.id, cell);
      const values = gatherInputs(
        this.plan,
        node,
        (id) => this.cells.get(id)?.scriptNode?.output,
        registry,
      );
      if (!values || hasError(node.problems)) continue;
      try {
        await this.writeCell(cell, values);
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        cell.problems.unshift(toProblem(error));
      }
    }
    return [...this.cells.values()];
  }

  createContext({ id, type, values, output }: ScriptNode, reporter: Reporter): NodeContext {
    const [input, result] = [values.table?.[0].value as SparkTable, output.tables?.table];
    return {
      ...reporter,
      registry,
      inputs: createInputs<SparkTable, SparkModel>(values),
      output,
      made: registry.get(type).step && result ? findNewColumns(input, result) : [],
      variable: (purpose) => this.getVariable(id, purpose),
      resolvePath: (path) => resolveIn(this.plan.folder, path),
      recipe: (model, table) => this.recipes.build(model, table, reporter),
    };
  }

  private getVariable(id: string, purpose?: string): Code {
    return this.variables.get(id, purpose === 'table' ? '' : purpose);
  }

  private async writeCell(cell: Cell, values: Values): Promise<void> {
    const { node } = cell;
    if (node.bypass) {
      cell.scriptNode = {
        ...node,
        values,
        output: passThrough<SparkTable, SparkModel>(node, values, registry),
        fitted: code('None'),
      };
      return;
    }
    const reporter = createReporter(cell.problems);
    const scriptNode = await this.resolveNode(node, values, reporter);
    const translation = getTranslation(node.type);
    const context = this.createWriteContext(scriptNode, reporter, cell);
    const lines = translation.stage
      ? this.writeStage(scriptNode, await translation.stage(node.params, context), node.fingerprint)
      : translation.table
        ? [assign(context.variable().text, await translation.table(node.params, context))]
        : await translation.statements?.(node.params, context);
    const source = lines?.join('\n') ?? '';
    this.checkNames(source);
    cell.code = source;
    cell.scriptNode = scriptNode;
  }

  /** Fails if the code, or a helper that it calls, uses a name that nothing defines. */
  private checkNames(source: string): void {
    const { defines, uses } = findNames(source);
    getLibrary().link([...uses].filter((name) => !this.defined.has(name)));
    for (const name of defines) this.defined.add(name);
  }

  private async resolveNode(
    link: ChainLink,
    given: Values,
    reporter: Reporter,
  ): Promise<ScriptNode> {
    const { id, type, params } = link;
    const values = addProbabilityColumns(addPivotColumns(given, link), params);
    const context = {
      ...reporter,
      ...this.source,
      inputs: createInputs(values),
      resolvePath: (path: string) => resolveIn(this.plan.folder, path),
      registry,
    };
    const infer = getTranslation(type).infer ?? registry.get(type).infer;
    const {
      tables = {},
      model,
      ...rest
    } = withLineage(await infer(params, context), { type, params, values });
    rejectReservedNames({ tables });
    const ports = Object.entries(tables).map(([port, schema]) => [
      port,
      { ...schema, variable: this.getVariable(id, port) },
    ]);
    const training = (values.top ?? values.table)?.[0].value as SparkTable | undefined;
    const variable = this.getVariable(id);
    const output = {
      ...rest,
      tables: Object.fromEntries(ports),
      model: model && { ...model, variable, training },
    };
    return { id, type, params, values, output, fitted: variable };
  }

  private createWriteContext(scriptNode: ScriptNode, reporter: Reporter, cell: Cell): WriteContext {
    return {
      ...this.createContext(scriptNode, reporter),
      runsOn: this.runsOn,
      recordSavedStep: (lineage, fitted) => this.recipes.add(lineage, fitted),
      refit: (chains, tuned, best) => this.refit(cell, scriptNode, chains, tuned, best),
    };
  }

  private recordStep(scriptNode: ScriptNode, key: string): void {
    const { values, output, fitted } = scriptNode;
    if (!output.tables?.table) return;
    const input = values.table[0].value as SparkTable;
    const recorded = this.recipes.record(input, output.tables.table, key, fitted);
    const history = extendHistory([input], recorded, { step: scriptNode.type });
    output.tables.table = { ...output.tables.table, ...recorded, history };
  }

  private writeStage(scriptNode: ScriptNode, stage: Stage, fingerprint: string): string[] {
    const input = (scriptNode.values.table[0].value as SparkTable).variable;
    const unfitted = this.getVariable(scriptNode.id, 'stage');
    const table = scriptNode.output.tables?.table;
    const lines = [assign(unfitted.text, getStageCall(stage))];
    scriptNode.stage = stage;
    if ('transformer' in stage) scriptNode.fitted = unfitted;
    else {
      if (table) scriptNode.fitted = this.getVariable(scriptNode.id, 'model');
      lines.push(assign(scriptNode.fitted.text, call(`${unfitted.text}.fit`, input)));
    }
    // A step that learns nothing is the same step on any table.
    const { type, params, values } = scriptNode;
    const learns = registry.get(type).learns(params, values.table[0].value as SparkTable);
    const isFitted = learns || 'estimator' in stage;
    this.recordStep(scriptNode, isFitted ? fingerprint : hashValue([type, params]));
    if (table)
      lines.push(assign(table.variable.text, call(`${scriptNode.fitted.text}.transform`, input)));
    return lines;
  }

  /** The chain with a candidate's parameters. It starts at the first link that they change. */
  private async resolveChain(
    tune: Cell,
    top: SparkTable,
    links: ChainLink[],
    firstTuned: number,
    best: Code,
  ): Promise<{ chain: ScriptNode[]; stages: Call[] }> {
    const chain: ScriptNode[] = [];
    const stages: Call[] = [];
    let table = top;
    for (const [position, link] of links.entries()) {
      const argument = { table: [{ from: link.id, value: { ...table, variable: code('table') } }] };
      const scriptNode = await this.resolveNode(link, argument, silentReporter);
      const context = this.createWriteContext(scriptNode, silentReporter, tune);
      const translation = getTranslation(link.type);
      scriptNode.stage = await translation.stage?.(link.params, context);
      stages.push(
        scriptNode.stage ? getStageCall(scriptNode.stage) : await wrapAsStage(scriptNode, context),
      );
      scriptNode.fitted = code(`${best.text}.stages[${position}]`);
      const original = this.cells.get(link.id)?.scriptNode;
      if (position < firstTuned && original) {
        table = original.output.tables?.table ?? table;
        continue;
      }
      if (scriptNode.stage)
        this.recordStep(scriptNode, hashValue([tune.node.fingerprint, link.id]));
      scriptNode.values = { table: [{ from: link.id, value: table }] };
      chain.push(scriptNode);
      const made = scriptNode.output.tables?.table;
      if (!made) continue;
      // These are the training rows, so a step for those alone applies too.
      const apply = stages[position].named.trainingOnly ? 'change' : 'transform';
      made.variable = code(`${scriptNode.fitted.text}.${apply}(${table.variable.text})`);
      table = made;
    }
    return { chain, stages };
  }

  private async refit(
    cell: Cell,
    tune: ScriptNode,
    chains: ChainLink[][],
    tuned: string[],
    best: Code,
  ): Promise<RefittedChain> {
    const top = tune.values.top[0].value as SparkTable;
    const candidates = [];
    const last = chains[0].length - 1;
    const firstTuned = chains[0].findIndex(
      ({ id }, position) => tuned.includes(id) || position === last,
    );
    for (const links of chains)
      candidates.push(await this.resolveChain(cell, top, links, firstTuned, best));
    cell.chains = candidates.map(({ chain }) => chain);
    const models = cell.chains.map((chain) => chain.at(-1)?.output.model as SparkModel);
    const variants = [...new Map(models.map(({ features }) => [features.id, features])).values()];
    const prepared = cell.chains[0].at(-1)?.values.table[0].value as SparkTable;
    const variable = this.getVariable(tune.id);
    const model = { ...models[0], variable, variants, training: top, prepared };
    tune.output.model = model;
    const links = chains[0].map(({ id }) => {
      const stage = this.cells.get(id)?.scriptNode?.stage;
      return stage
        ? { id, variable: this.getVariable(id, 'stage'), written: getStageCall(stage) }
        : { id };
    });
    return { links, stages: candidates.map(({ stages }) => stages), model };
  }
}

/** Wraps a node that is not an MLlib stage, so that it can run in each fold. */
async function wrapAsStage(scriptNode: ScriptNode, context: WriteContext): Promise<Call> {
  const { inFolds, title } = registry.get(scriptNode.type);
  const body = await getTranslation(scriptNode.type).table?.(scriptNode.params, context);
  if (body === undefined) unsupported(`On Spark, ${title} cannot run inside cross-validation.`);
  // A node that adds a column also runs on the test rows, because a later node may use it.
  const addsColumn =
    context.inputs.table().columns.length !== scriptNode.output.tables?.table.columns.length;
  const trainingOnly = (inFolds === 'training' && !addsColumn) || undefined;
  return construct('TableStep', { change: code(`lambda table: ${literal(body)}`), trainingOnly });
}
