import type { Check } from '../engine/pipeline/check';
import type { NodeOutcome, Report, RunEvent } from '../engine/runtime/report';
import type { Catalogue } from '../engine/service/catalogue';
import type { Pipeline } from '../shared/pipeline';
import type { Fix } from '../shared/problems';
import type { DatabaseRequests } from './database-protocol';
import type { FileEvents, FileRequests } from './file-protocol';
import type { SparkRequests } from './spark-protocol';

/** Everything that a window may ask. The host knows which folder the pipeline's paths start from. */
export interface Requests extends DatabaseRequests, FileRequests, SparkRequests {
  catalogue(args: null): Catalogue;
  check(args: { pipeline: Pipeline }): Check;
  /**
   * Cancels any earlier run. Only an `explicit` run writes files, and reads databases other than
   * those of the nodes in `connects`. Events carry `run` back.
   */
  run(args: {
    pipeline: Pipeline;
    run: number;
    explicit: boolean;
    connects?: string[];
  }): Report<NodeOutcome>;
  cancel(args: null): null;
  ask(args: { fingerprint: string; name: string; args: unknown }): unknown;
  /** Places the nodes that have no position, or all of them. */
  layOut(args: { pipeline: Pipeline; all: boolean }): Pipeline;
  applyFix(args: { pipeline: Pipeline; node: string; fix: Fix }): Pipeline;
}

export interface Events extends FileEvents {
  run: { run: number; event: RunEvent };
}

export type RequestName = keyof Requests;
export type ArgsOf<Name extends RequestName> = Parameters<Requests[Name]>[0];
export type ReplyOf<Name extends RequestName> = ReturnType<Requests[Name]>;

/** The renderer's one way out: IPC in Electron, a WebSocket under `serve`. */
export interface Host {
  /** Rejects with an error whose message can be shown to the user. */
  request<Name extends RequestName>(name: Name, args: ArgsOf<Name>): Promise<ReplyOf<Name>>;
  /** Returns the function that stops listening. */
  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): () => void;
}
