import { CANCELLED, Cancelled, fail } from '../../shared/problems';
import type { Subject } from '../inspect/question';
import { registry } from '../nodes/registry';
import { compile } from '../pipeline/compile';
import { gatherInputs, type PortValues } from '../pipeline/inputs';
import type { Plan } from '../pipeline/plan';
import type { Model } from '../recipe/model/model';
import { failedReport, type NodeOutcome, type Report } from '../runtime/report';
import type { RunOptions } from '../runtime/schedule';
import type { Table } from '../table/types';
import { Channel } from '../threads/channel';
import type { Connection } from './connection';
import type { Exported, SparkEvent } from './engine';
import type { NodeSamples } from './run';
import type { sparkHandlers, SparkJob } from './worker-calls';

type SampledSubject = Omit<Subject, 'inputs'> & { inputs: PortValues<Table, Model> };

interface Sampled {
  subject: SampledSubject;
  /** Whether the node's samples hold all the rows of its tables. */
  isWhole: boolean;
}

interface SparkResults {
  report: Report<NodeOutcome>;
  /** By node. */
  kept: Map<string, NodeSamples>;
}

const TABLE_QUESTIONS = ['page', 'countFound', 'profiles'];
const MAX_CACHED_NODES = 500;

/** The app's side of Spark: it calls the thread, and keeps the samples that the views ask about. */
export class SparkClient {
  private readonly channel: Channel<typeof sparkHandlers>;
  private readonly samples = new Map<string, Sampled>();
  private isUsed = false;

  constructor(workerFile: string) {
    this.channel = new Channel(workerFile);
  }

  async run(
    job: SparkJob,
    { writes = false, signal, onEvent }: RunOptions,
  ): Promise<Report<NodeOutcome>> {
    this.isUsed = true;
    const plan = compile(job.pipeline, job.folder, registry);
    const results: SparkResults = { report: failedReport(CANCELLED, 'spark'), kept: new Map() };
    const onUpdate = (event: SparkEvent): void => {
      if (event.kind !== 'finished') return onEvent?.(event);
      const { kept, ...plain } = event;
      results.report.nodes = { ...results.report.nodes, [event.node]: event.outcome };
      if (kept) results.kept.set(event.node, kept);
      this.keep(plan, event.node, results);
      onEvent?.(plain);
    };
    try {
      return await this.channel.call('sparkRun', { ...job, writes }, { signal, onUpdate });
    } catch (error) {
      if (error instanceof Cancelled) return results.report;
      throw error;
    }
  }

  export(job: SparkJob): Promise<Exported> {
    this.isUsed = true;
    return this.channel.call('sparkExport', job);
  }

  test(connection: Connection): Promise<string> {
    this.isUsed = true;
    return this.channel.call('sparkTest', connection);
  }

  /** Ends the session, so that the cluster gets its resources back. */
  async disconnect(): Promise<void> {
    if (this.isUsed) await this.channel.call('sparkStop', undefined as never);
  }

  async close(): Promise<void> {
    await this.disconnect();
    await this.channel.stop();
  }

  getTables(fingerprint: string): Record<string, Table> | undefined {
    return this.samples.get(fingerprint)?.subject.output.tables;
  }

  /** Undefined unless Spark gave the latest result of that node. */
  getSubject(fingerprint: string, question: string): SampledSubject | undefined {
    const sampled = this.samples.get(fingerprint);
    if (!sampled || TABLE_QUESTIONS.includes(question)) return sampled?.subject;
    const { subject, isWhole } = sampled;
    const model = subject.output.model ?? (subject.inputs.model?.[0].value as Model | undefined);
    if (isWhole && (question !== 'boundary' || model?.state)) return subject;
    return fail(
      'not-on-spark',
      'This view needs rows or trees that stay on Spark. Run on this computer to see it.',
    );
  }

  /** Drops the samples of nodes that the embedded engine is about to run. */
  forget({ nodes }: Plan): void {
    for (const { fingerprint } of nodes) this.samples.delete(fingerprint);
  }

  private keep(plan: Plan, id: string, { report, kept }: SparkResults): void {
    const node = plan.nodes.find((each) => each.id === id);
    const output = kept.get(id);
    const inputs =
      node && gatherInputs<Table, Model>(plan, node, (above) => kept.get(above), registry);
    if (!node || !output || !inputs) return;
    const sources = [id, ...(node.inputs.table ?? []).map((link) => link.node)];
    const isWhole = sources.every((source) =>
      Object.values(report.nodes[source].tables).every(({ sampleRows }) => !sampleRows),
    );
    // Sort orders are cached by fingerprint, and must not be confused with those of the whole table.
    const fingerprint = `${node.fingerprint} on Spark at ${Date.now()}`;
    const subject = { fingerprint, type: node.type, params: node.params, inputs, output };
    this.samples.delete(node.fingerprint);
    this.samples.set(node.fingerprint, { subject, isWhole });
    if (this.samples.size > MAX_CACHED_NODES) this.samples.delete([...this.samples.keys()][0]);
  }
}
