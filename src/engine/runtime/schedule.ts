import { CANCELLED, Cancelled, toProblem, type Problem } from '../../shared/problems';
import type { Connections } from '../databases/connection';
import type { Registry } from '../kit/definition';
import { summarizeColumns } from '../pipeline/check';
import { identifyInputFiles } from '../pipeline/compile';
import { GraphAdvice } from '../pipeline/graph-advice';
import { gatherInputs, passThrough, type PortValues } from '../pipeline/inputs';
import { hasError, listInputLinks, writesFile, type Plan, type PlanNode } from '../pipeline/plan';
import type { Model } from '../recipe/model/model';
import { getFirstRows } from '../table/cells';
import type { Table } from '../table/types';
import type { ResultCache, StoredResult } from './cache';
import {
  emptyOutcome,
  type NodeOutcome,
  type Report,
  type RunEvent,
  type TableReport,
} from './report';
import type { NodeWork, Progress } from './run-node';

export interface RunOptions {
  /** Whether nodes that write files run; they are skipped otherwise. */
  writes?: boolean;
  /** The ids of the nodes that may connect to a server; others are skipped unless cached. Default: all. */
  mayConnect?: string[];
  connections?: Connections;
  /** Whether nodes also give the data of their charts. */
  views?: boolean;
  /** How many rows of each table the report holds. */
  head?: number;
  signal?: AbortSignal;
  onEvent?(event: RunEvent): void;
}

type Inputs = PortValues<Table, Model>;
export type NodeRunner = (
  node: PlanNode,
  inputs: Inputs,
  onUpdate: (progress: Progress) => void,
  memo: unknown,
) => Promise<NodeWork>;

const FILE_CHANGED: Problem = {
  code: 'file-changed',
  severity: 'error',
  message: 'The file changed or was removed while it was being read. Run again.',
};

function tableReport(table: Table, head: number): TableReport {
  return {
    rows: table.rowCount,
    columns: summarizeColumns(table),
    head: getFirstRows(table, head),
  };
}

function withAdvice(outcome: NodeOutcome, node: PlanNode, advice: GraphAdvice): NodeOutcome {
  if (outcome.status !== 'done') return outcome;
  return { ...outcome, problems: advice.review(node, outcome.problems) };
}

/** One run of a plan: each node starts once its inputs are there, unless its result is cached. */
export class Run {
  private readonly results = new Map<string, StoredResult>();
  private readonly fingerprints: Map<string, string>;
  private readonly identities: Map<string, string>;

  constructor(
    private readonly plan: Plan,
    private readonly registry: Registry,
    private readonly cache: ResultCache,
    private readonly runNode: NodeRunner,
    private readonly options: RunOptions,
  ) {
    this.fingerprints = new Map(plan.nodes.map((node) => [node.id, node.fingerprint]));
    this.identities = new Map(plan.nodes.map((node) => [node.id, identifyInputFiles(node)]));
  }

  async finish(): Promise<Report<NodeOutcome>> {
    const pending = new Map<string, Promise<[string, NodeOutcome]>>();
    for (const node of this.plan.nodes) {
      const ready = Promise.all(listInputLinks(node).map((link) => pending.get(link.node)));
      pending.set(
        node.id,
        ready.then(() => this.settle(node)),
      );
    }
    const settled = new Map(await Promise.all(pending.values()));
    // Whether a node learned from test rows shows only once the nodes below it have run.
    const advice = this.createAdvice();
    const outcomes = this.plan.nodes.map(
      (node) => [node.id, withAdvice(settled.get(node.id) as NodeOutcome, node, advice)] as const,
    );
    const isCancelled = this.options.signal?.aborted === true;
    const hasFailed = isCancelled || outcomes.some(([, outcome]) => outcome.status === 'failed');
    return {
      kindling: 1,
      engine: 'local',
      status: hasFailed ? 'failed' : 'done',
      problems: isCancelled ? [CANCELLED] : [],
      nodes: Object.fromEntries(outcomes),
    };
  }

  private createAdvice(): GraphAdvice {
    return new GraphAdvice(this.plan, this.registry, (id) => this.results.get(id)?.output);
  }

  private async settle(node: PlanNode): Promise<[string, NodeOutcome]> {
    const outcome = await this.computeOutcome(node).catch((error: unknown) => {
      if (error instanceof Cancelled) return emptyOutcome('skipped', node.fingerprint);
      return emptyOutcome('failed', node.fingerprint, [toProblem(error)]);
    });
    this.options.onEvent?.({
      kind: 'finished',
      node: node.id,
      outcome: withAdvice(outcome, node, this.createAdvice()),
    });
    return [node.id, outcome];
  }

  private async computeOutcome(node: PlanNode): Promise<NodeOutcome> {
    const { fingerprint } = node;
    if (hasError(node.problems)) return emptyOutcome('failed', fingerprint, node.problems);
    const inputs = gatherInputs(
      this.plan,
      node,
      (id) => this.results.get(id)?.output,
      this.registry,
    );
    if (!inputs || (writesFile(node) && !this.options.writes))
      return emptyOutcome('skipped', fingerprint);

    const cached = writesFile(node) ? undefined : this.cache.get(fingerprint);
    if (cached && (cached.hasView || !this.options.views))
      return { ...this.done(node, cached), cached: true };
    if (
      this.registry.get(node.type).connects &&
      this.options.mayConnect?.includes(node.id) === false
    )
      return emptyOutcome('skipped', fingerprint);

    const { output, problems, seconds, bytes } = await this.work(node, inputs);
    if (identifyInputFiles(node) !== this.identities.get(node.id))
      return emptyOutcome('failed', fingerprint, [FILE_CHANGED]);
    if (!output) return { ...emptyOutcome('failed', fingerprint, problems), seconds };
    const parents = listInputLinks(node).map((link) => this.fingerprints.get(link.node) ?? '');
    const hasView = this.options.views === true;
    const result = {
      type: node.type,
      params: node.params,
      inputs,
      output,
      problems,
      seconds,
      bytes,
      parents,
      hasView,
    };
    this.cache.set(fingerprint, result);
    this.cache.trim(new Set(this.fingerprints.values()));
    return this.done(node, result);
  }

  private async work(node: PlanNode, inputs: Inputs): Promise<NodeWork> {
    if (node.bypass)
      return {
        output: passThrough<Table, Model>(node, inputs, this.registry),
        problems: [],
        seconds: 0,
        bytes: 0,
      };
    if (this.options.signal?.aborted) throw new Cancelled();
    const { onEvent } = this.options;
    onEvent?.({ kind: 'started', node: node.id });
    const top = node.inputs.top?.[0];
    const memoKey = JSON.stringify([node.id, top && this.fingerprints.get(top.node), top?.port]);
    const work = await this.runNode(
      node,
      inputs,
      (progress) => onEvent?.({ kind: 'progress', node: node.id, ...progress }),
      this.cache.getMemo(memoKey),
    );
    if (!work.output?.memo) return work;
    const { memo, ...output } = work.output;
    this.cache.setMemo(memoKey, memo);
    return { ...work, output };
  }

  private done(node: PlanNode, result: StoredResult): NodeOutcome {
    this.results.set(node.id, result);
    const { output, seconds, problems } = result;
    const tables = Object.entries(output.tables ?? {}).map(([port, table]) => [
      port,
      tableReport(table, this.options.head ?? 0),
    ]);
    return {
      status: 'done',
      seconds,
      problems,
      tables: Object.fromEntries(tables),
      result: output.result ?? {},
      fingerprint: node.fingerprint,
      headline: output.headline,
      view: output.view,
    };
  }
}
