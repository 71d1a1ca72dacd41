import type { Json } from '../../shared/json';
import {
  Cancelled,
  createReporter,
  silentReporter,
  toProblem,
  type Problem,
  type Reporter,
} from '../../shared/problems';
import {
  call,
  code,
  columnReference,
  construct,
  literal,
  method,
  type Value,
} from '../codegen/python';
import { reportFindings, type Finding } from '../kit/spark-audit';
import type { ReportContext, Reported, SparkTable } from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { summarizeColumns } from '../pipeline/check';
import { GraphAdvice } from '../pipeline/graph-advice';
import { hasError, listInputLinks, writesFile, type Plan } from '../pipeline/plan';
import { adviseOnOverlap } from '../recipe/advice/overlap-advice';
import { countSampleRows, listReadColumns, profileColumns } from '../recipe/drift/profiles';
import type { Model } from '../recipe/model/model';
import { emptyOutcome, type NodeOutcome, type TableReport } from '../runtime/report';
import type { RunOptions } from '../runtime/schedule';
import { getFirstRows } from '../table/cells';
import { createStepLineage, getLineage } from '../table/lineage';
import type { Field, Table } from '../table/types';
import { Outlines, parseSample, type Sample } from './samples';
import type { SparkSession } from './session';
import { getTranslation, type Cell, type ScriptNode, type ScriptWriter } from './writer';

/** What the app keeps for a node's views: the first rows of each table. */
export interface NodeSamples {
  tables: Record<string, Table>;
  model?: Model;
}

const PREVIEW_ROWS = 1000;
const ADVICE_CELLS = 300_000;

/** Executes a script cell by cell in one session, and reads each node's results back. */
export class SparkRun {
  readonly kept = new Map<string, NodeSamples>();
  private readonly outlines = new Outlines();
  private readonly rowCounts = new Map<string, number>();
  private readonly models = new Map<string, Model>();
  private readonly advice: GraphAdvice;

  constructor(
    private readonly plan: Plan,
    private readonly writer: ScriptWriter,
    private readonly session: SparkSession,
    private readonly options: RunOptions & { signal: AbortSignal },
  ) {
    this.advice = new GraphAdvice(
      plan,
      registry,
      (id) => writer.cells.get(id)?.scriptNode?.output,
      true,
    );
  }

  evaluate<T>(statements: string, expression: Value = null): Promise<T> {
    return this.session.evaluate<T>(statements, literal(expression));
  }

  async runCell(cell: Cell): Promise<NodeOutcome> {
    const { node, scriptNode } = cell;
    const isReady = listInputLinks(node).every((link) => this.kept.has(link.node));
    if (
      !scriptNode ||
      !isReady ||
      !this.session.isOpen ||
      (writesFile(node) && !this.options.writes)
    )
      return emptyOutcome('skipped', node.fingerprint);
    const { onEvent } = this.options;
    onEvent?.({ kind: 'started', node: node.id });
    let countsWork = false;
    this.session.onProgress = ({ tasks, work }) => {
      countsWork ||= work !== undefined;
      const share = countsWork ? work : tasks;
      if (share !== undefined) onEvent?.({ kind: 'progress', node: node.id, share });
    };
    const problems = [...cell.problems];
    const start = performance.now();
    const seconds = (): number => (performance.now() - start) / 1000;
    try {
      const shown = await this.execute(cell, scriptNode, createReporter(problems));
      await this.adviseOnSamples(cell, createReporter(problems));
      return {
        status: 'done',
        seconds: seconds(),
        problems: [...this.advice.review(node, problems), ...this.advice.predictProblems(node)],
        fingerprint: node.fingerprint,
        ...shown,
      };
    } catch (error) {
      if (error instanceof Cancelled) return emptyOutcome('skipped', node.fingerprint);
      const failed = emptyOutcome('failed', node.fingerprint, [toProblem(error), ...problems]);
      return { ...failed, seconds: seconds() };
    }
  }

  /** Looks for groups and duplicates on both sides of a test, in samples of the rows as they were cut. */
  private async adviseOnSamples({ node }: Cell, reporter: Reporter): Promise<void> {
    const getOutput = (id: string): ScriptNode['output'] | undefined =>
      this.writer.cells.get(id)?.scriptNode?.output;
    const compared = new Set<string>();
    for (const { model, links, split } of this.advice.listUnsharedTests(node)) {
      const schema = getOutput(model)?.model;
      const key = JSON.stringify([links, schema?.label?.id]);
      if (!schema?.label || compared.has(key)) continue;
      compared.add(key);
      const samples: Table[] = [];
      for (const link of links) {
        const table = getOutput(link.node)?.tables?.[link.port] as SparkTable;
        const vectors = table.columns
          .filter(({ type }) => type === 'vector')
          .map(({ name }) => name);
        const variable = code(literal(method(table.variable, 'drop', ...vectors)));
        const rows = Math.ceil(ADVICE_CELLS / table.columns.length);
        samples.push({
          ...(await this.sample({ ...table, variable }, rows, await this.countRows(table))),
          split,
        });
      }
      adviseOnOverlap(schema, samples[0], samples[1], reporter);
    }
  }

  private async execute(
    cell: Cell,
    scriptNode: ScriptNode,
    reporter: Reporter,
  ): Promise<Pick<NodeOutcome, 'tables' | 'result' | 'view' | 'headline'>> {
    const context = this.createReportContext(cell, scriptNode, reporter);
    let reported: Reported = {};
    if (!cell.node.bypass) {
      const translation = getTranslation(scriptNode.type);
      await translation.check?.(scriptNode.params, context);
      if (!translation.isForExportOnly) await this.evaluate(cell.code);
      reported = await this.report(scriptNode, context);
    }
    const kept: NodeSamples = {
      tables: {},
      model: scriptNode.output.model && context.trained(scriptNode.output.model),
    };
    const tables: Record<string, TableReport> = {};
    const { head = 0, views } = this.options;
    for (const [port, table] of Object.entries(scriptNode.output.tables ?? {})) {
      const rows = await this.countRows(
        table,
        context.made.filter(({ type }) => type !== 'vector').map(({ name }) => name),
      );
      const sample = await this.sample(table, Math.max(head, views ? PREVIEW_ROWS : 0));
      kept.tables[port] = sample;
      tables[port] = { rows, columns: summarizeColumns(sample), head: getFirstRows(sample, head) };
      if (views && sample.rowCount < rows) tables[port].sampleRows = sample.rowCount;
    }
    this.kept.set(scriptNode.id, kept);
    const { result = {}, view, headline } = reported;
    return { tables, result, view: views ? view : undefined, headline };
  }

  /** Asks the node what it learned, and brings the outlines and models up to date with that. */
  private async report(scriptNode: ScriptNode, context: ReportContext): Promise<Reported> {
    const reported =
      (await getTranslation(scriptNode.type).report?.(scriptNode.params, context)) ?? {};
    const { step } = registry.get(scriptNode.type);
    for (const [position, planned] of context.made.entries()) {
      const state = (reported.states?.[position] ?? null) as Json;
      const inputs = planned.inputs.map((lineage) => this.outlines.column({ ...lineage, lineage }));
      const { signal } = this.options;
      const data = await step?.apply(state, inputs, { ...silentReporter, signal, rowCount: 0 });
      const lineage = {
        ...planned,
        ...createStepLineage(planned, scriptNode.type, state, inputs.map(getLineage)),
      };
      if (data) this.outlines.set(planned, { ...data, name: planned.name, lineage });
    }
    const { model } = scriptNode.output;
    if (step) await this.profileInputs(scriptNode);
    const history = (scriptNode.values.table?.[0].value as SparkTable | undefined)?.history;
    const trained = reported.model && {
      ...reported.model,
      history: reported.model.history ?? (history && this.outlines.history(history)),
    };
    if (model && trained) this.models.set(model.variable.text, trained);
    return { ...reported, model: trained };
  }

  private async profileInputs({ values, output }: ScriptNode): Promise<void> {
    const [input, table] = [values.table[0].value as SparkTable, output.tables?.table];
    const read = table ? listReadColumns(input, table) : [];
    const trains = this.plan.nodes.some(({ type }) => registry.find(type)?.learner);
    if (!table?.history || read.length === 0 || !trains) return;
    const sample = await this.sampleColumns(input, read);
    this.outlines.setProfiles(table.history, profileColumns(sample.columns));
  }

  private async sampleColumns(table: SparkTable, columns: Field[]): Promise<Table> {
    const chosen = method(
      table.variable,
      'select',
      ...columns.map(({ name }) => columnReference(name)),
    );
    const narrow = { columns, variable: code(literal(chosen)) };
    return this.sample(narrow, countSampleRows(columns.length), await this.countRows(table));
  }

  /** Counting the `computed` columns forces Spark to compute them, so errors appear on this node. */
  private async countRows({ variable }: SparkTable, computed: string[] = []): Promise<number> {
    const count =
      this.rowCounts.get(variable.text) ??
      (await this.evaluate<number>('', call('count_rows', variable, computed)));
    this.rowCounts.set(variable.text, count);
    return count;
  }

  private async sample(table: SparkTable, rows: number, outOf?: number): Promise<Table> {
    const probe = construct('sample_table', { outOf }, table.variable, rows);
    return parseSample(await this.evaluate<Sample>('', probe), this.outlines.table(table));
  }

  private isSavedLater(id: string): boolean {
    return this.plan.nodes.some(
      (node) =>
        node.inputs.model?.[0].node === id &&
        (node.bypass ? this.isSavedLater(node.id) : writesFile(node) && this.options.writes),
    );
  }

  private createReportContext(
    cell: Cell,
    scriptNode: ScriptNode,
    reporter: Reporter,
  ): ReportContext {
    const context = this.writer.createContext(scriptNode, reporter);
    return {
      ...context,
      fitted: scriptNode.fitted,
      wantsView:
        this.options.views === true &&
        (scriptNode === cell.scriptNode || !!scriptNode.output.model),
      isRefit: scriptNode !== cell.scriptNode,
      wantsState: this.isSavedLater(cell.node.id),
      signal: this.options.signal,
      ask: (expression) => this.evaluate('', expression),
      rowCount: (table) => this.countRows(table),
      sample: async (table, rows) => this.sample(table, rows, await this.countRows(table)),
      sampleColumns: (table, columns) => this.sampleColumns(table, columns),
      outline: (table) => this.outlines.table(table),
      trained: ({ variable }) => this.models.get(variable.text) as Model,
      audit: async ({ pipeline, reads }, table, target = reporter) => {
        const probe = call('audit_stages', pipeline, table.variable, reads);
        reportFindings(await this.evaluate<Finding[]>('', probe), target, context.made.length > 0);
      },
      reportRefit: async (winner, modelReporter) => {
        let reported: Reported = {};
        for (const link of cell.chains?.[winner] ?? []) {
          if (!link.stage) continue;
          // The model's own node keeps its own model.
          const { model, ...output } = link.output;
          const target = model ? modelReporter : silentReporter;
          reported = await this.report(
            { ...link, output },
            this.createReportContext(cell, link, target),
          );
        }
        return reported;
      },
    };
  }
}

export function cannotStart(cells: Cell[]): boolean {
  const isUntranslated = ({ code }: Problem): boolean => code === 'not-on-spark';
  return (
    cells.some(({ problems }) => problems.some(isUntranslated)) ||
    cells.every(({ scriptNode, problems }) => !scriptNode || hasError(problems))
  );
}
