import type { Json } from '../../shared/json';
import {
  Cancelled,
  problemOf,
  reporterInto,
  silentReporter,
  type Problem,
  type Reporter,
} from '../../shared/problems';
import { call, construct, literal, type Value } from '../codegen/python';
import { reportFindings, type Finding } from '../kit/spark-audit';
import type { ReportContext, Reported, SparkTable } from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { summaryOfColumns } from '../pipeline/check';
import { GraphAdvice } from '../pipeline/graph-advice';
import { hasError, linksOf, writesFile, type Plan } from '../pipeline/plan';
import type { Model } from '../recipe/model';
import { outcomeWithout, type NodeOutcome, type TableReport } from '../runtime/report';
import type { RunOptions } from '../runtime/schedule';
import { headOf } from '../table/cells';
import { lineageOf, stepLineage } from '../table/lineage';
import type { Table } from '../table/types';
import { requirementsOf } from './library';
import { Outlines, tableOfSample, type Sample } from './samples';
import type { SparkSession } from './session';
import { translationOf, type Cell, type Placed, type ScriptWriter } from './writer';

/** What the app keeps of a node to answer its views: the first rows of each table. */
export interface Kept {
  tables: Record<string, Table>;
  model?: Model;
}

const PREVIEW_ROWS = 1000;

/** Executes a script cell by cell in one session, and reads each node's results back. */
export class SparkRun {
  readonly kept = new Map<string, Kept>();
  private readonly defined = new Set<string>();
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
    this.advice = new GraphAdvice(plan, registry);
  }

  /** Imports and helpers are sent when first used, and are the ones that an export holds. */
  async evaluate<T>(statements: string, expression: Value = null): Promise<T> {
    const wanted = literal(expression);
    const { imports, helpers } = requirementsOf(`${statements}\n${wanted}`, this.defined);
    return this.session.evaluate<T>([imports, helpers, statements].join('\n\n'), wanted);
  }

  async outcomeOf(cell: Cell): Promise<NodeOutcome> {
    const { node, placed } = cell;
    const isReady = linksOf(node).every((link) => this.kept.has(link.node));
    if (!placed || !isReady || !this.session.isOpen || (writesFile(node) && !this.options.writes))
      return outcomeWithout('skipped', node.fingerprint);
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
      const shown = await this.execute(cell, placed, reporterInto(problems));
      problems.push(...this.adviceOn(cell, placed));
      return {
        status: 'done',
        seconds: seconds(),
        problems,
        fingerprint: node.fingerprint,
        ...shown,
      };
    } catch (error) {
      if (error instanceof Cancelled) return outcomeWithout('skipped', node.fingerprint);
      const failed = outcomeWithout('failed', node.fingerprint, [problemOf(error), ...problems]);
      return { ...failed, seconds: seconds() };
    }
  }

  private adviceOn({ node }: Cell, { values }: Placed): Problem[] {
    const input = values.table?.[0].value as SparkTable | undefined;
    return [...this.advice.problemsOf(node, input), ...this.advice.forecastOf(node)];
  }

  private async execute(
    cell: Cell,
    placed: Placed,
    reporter: Reporter,
  ): Promise<Pick<NodeOutcome, 'tables' | 'result' | 'view' | 'headline'>> {
    const context = this.contextOf(cell, placed, reporter);
    let reported: Reported = {};
    if (!cell.node.bypass) {
      const translation = translationOf(placed.type);
      await translation.check?.(placed.params, context);
      if (!translation.isForExportOnly) await this.evaluate(cell.code);
      reported = await this.report(placed, context);
    }
    const kept: Kept = {
      tables: {},
      model: placed.output.model && context.trained(placed.output.model),
    };
    const tables: Record<string, TableReport> = {};
    const { head = 0, views } = this.options;
    for (const [port, table] of Object.entries(placed.output.tables ?? {})) {
      const rows = await this.rowCount(
        table,
        context.made.filter(({ type }) => type !== 'vector').map(({ name }) => name),
      );
      const sample = await this.sample(table, Math.max(head, views ? PREVIEW_ROWS : 0));
      kept.tables[port] = sample;
      tables[port] = { rows, columns: summaryOfColumns(sample), head: headOf(sample, head) };
      if (views && sample.rowCount < rows) tables[port].sampleRows = sample.rowCount;
    }
    this.kept.set(placed.id, kept);
    const { result = {}, view, headline } = reported;
    return { tables, result, view: views ? view : undefined, headline };
  }

  /** Asks the node what it learned, and brings the outlines and models up to date with that. */
  private async report(placed: Placed, context: ReportContext): Promise<Reported> {
    const reported = (await translationOf(placed.type).report?.(placed.params, context)) ?? {};
    const { step } = registry.get(placed.type);
    for (const [position, planned] of context.made.entries()) {
      const state = (reported.states?.[position] ?? null) as Json;
      const inputs = planned.inputs.map((lineage) => this.outlines.column({ ...lineage, lineage }));
      const { signal } = this.options;
      const data = await step?.apply(state, inputs, { ...silentReporter, signal, rowCount: 0 });
      const lineage = {
        ...planned,
        ...stepLineage(planned, placed.type, state, inputs.map(lineageOf)),
      };
      if (data) this.outlines.set(planned, { ...data, name: planned.name, lineage });
    }
    const { model } = placed.output;
    if (model && reported.model) this.models.set(model.variable.text, reported.model);
    return reported;
  }

  /** Counting the values of `computed` columns makes Spark meet any fault in them at this node. */
  private async rowCount({ variable }: SparkTable, computed: string[] = []): Promise<number> {
    const count =
      this.rowCounts.get(variable.text) ??
      (await this.evaluate<number>('', call('row_count', variable, computed)));
    this.rowCounts.set(variable.text, count);
    return count;
  }

  private async sample(table: SparkTable, rows: number, outOf?: number): Promise<Table> {
    const probe = construct('table_sample', { outOf }, table.variable, rows);
    return tableOfSample(await this.evaluate<Sample>('', probe), this.outlines.table(table));
  }

  private isSavedBelow(id: string): boolean {
    return this.plan.nodes.some(
      (node) =>
        node.inputs.model?.[0].node === id &&
        (node.bypass ? this.isSavedBelow(node.id) : writesFile(node) && this.options.writes),
    );
  }

  private contextOf(cell: Cell, placed: Placed, reporter: Reporter): ReportContext {
    const context = this.writer.contextOf(placed, reporter);
    return {
      ...context,
      fitted: placed.fitted,
      wantsView: this.options.views === true && placed === cell.placed,
      isRefit: placed !== cell.placed,
      wantsState: this.isSavedBelow(cell.node.id),
      signal: this.options.signal,
      ask: (expression) => this.evaluate('', expression),
      rowCount: (table) => this.rowCount(table),
      sample: async (table, rows) => this.sample(table, rows, await this.rowCount(table)),
      outline: (table) => this.outlines.table(table),
      trained: ({ variable }) => this.models.get(variable.text) as Model,
      audit: async ({ pipeline, reads }, table, told = reporter) => {
        const probe = call('audit_stages', pipeline, table.variable, reads);
        reportFindings(await this.evaluate<Finding[]>('', probe), told, context.made.length > 0);
      },
      reportRefit: async (winner) => {
        let reported: Reported = {};
        for (const link of cell.chains?.[winner] ?? []) {
          if (!link.stage) continue;
          // The model's own node keeps its own model.
          const { model, ...output } = link.output;
          const told = model ? reporter : silentReporter;
          reported = await this.report({ ...link, output }, this.contextOf(cell, link, told));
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
    cells.every(({ placed, problems }) => !placed || hasError(problems))
  );
}
