import type { NodeOutcome, Report, RunEvent } from '../../engine/runtime/report';
import type { ArgsOf } from '../../host/protocol';
import type { Pipeline } from '../../shared/pipeline';
import { toast, toastError } from '../ui';
import { host } from './bridge';
import { writesFile } from './catalogue';
import { currentPipeline, useDocument } from './document';
import { mayRun } from './file-actions';
import { onFilesChanged } from './files';
import { usePreferences } from './preferences';
import { applyCheck, applyEvent, NO_RESULTS, useRun, type RunState } from './results';

/** Events come by `host.on('run')`, with the number that `run` was given. */
export interface Runner {
  name: string;
  run(args: ArgsOf<'run'>): Promise<Report<NodeOutcome>>;
  cancel(): Promise<unknown>;
}

interface ActiveRun {
  number: number;
  runner: Runner;
  /** An edit does not cancel a run that is to write files. */
  writes: boolean;
  /** The Database nodes that it has yet to finish. An automatic run would not read them. */
  unread: Set<string>;
  checks: RunState['checks'];
  /** Whether an auto-run waits for this one to end. */
  isFollowed: boolean;
}

const LOCAL: Runner = {
  name: 'local',
  run: (args) => host.request('run', args),
  cancel: () => host.request('cancel', null),
};
const CHECK_DELAY_MS = 40;
/** Long enough for the next keystroke. */
const RUN_DELAY_MS = 250;
const EVENT_BATCH_MS = 30;

let runner = LOCAL;
let active: ActiveRun | undefined;
let lastNumber = 0;
let lastCheck = 0;
let checkTimer: ReturnType<typeof setTimeout> | undefined;
let runTimer: ReturnType<typeof setTimeout> | undefined;
const events: RunEvent[] = [];

function showEvents(): void {
  useRun.setState((state) => events.splice(0).reduce(applyEvent, state));
}

export async function check(): Promise<void> {
  const number = ++lastCheck;
  const { pipeline, opened } = useDocument.getState();
  const { nodes } = await host.request('check', { pipeline });
  if (number === lastCheck && opened === useDocument.getState().opened) {
    useRun.setState((state) => applyCheck(state, nodes));
  }
}

function finish(report: Report<NodeOutcome>, started: number): void {
  const { checks } = useRun.getState();
  for (const [node, outcome] of Object.entries(report.nodes)) {
    if (checks.has(node) || checks.size === 0) events.push({ kind: 'finished', node, outcome });
  }
  for (const { code, message, severity } of report.problems) {
    if (code !== 'cancelled') toast(message, { severity });
  }
  const cancelled = report.problems.some(({ code }) => code === 'cancelled');
  useRun.setState({ lastRun: { seconds: (performance.now() - started) / 1000, cancelled } });
}

/**
 * Supersedes any earlier run. Only an explicit run writes files, and reads databases other than those
 * of the nodes in `connects`.
 */
export async function run(explicit = true, connects: string[] = []): Promise<void> {
  clearTimeout(runTimer);
  const { opened } = useDocument.getState();
  if (!(await mayRun(explicit)) || opened !== useDocument.getState().opened) return;
  const pipeline = currentPipeline();
  const writes = explicit && pipeline.nodes.some(writesFile);
  const databases = pipeline.nodes.filter(({ type }) => type === 'database').map(({ id }) => id);
  const mine = {
    number: ++lastNumber,
    runner,
    writes,
    unread: new Set(explicit ? databases : connects),
    checks: useRun.getState().checks,
    isFollowed: false,
  };
  active = mine;
  showEvents();
  useRun.setState({ isRunning: true, running: NO_RESULTS.running });
  const started = performance.now();
  const report = await runner
    .run({ pipeline, run: mine.number, explicit, connects })
    .catch(toastError);
  if (active !== mine) return;
  if (report) finish(report, started);
  active = undefined;
  showEvents();
  useRun.setState({ isRunning: false, running: NO_RESULTS.running });
  // The run may have found columns and types that a sample of the file did not show.
  await check().catch(toastError);
  if (mine.isFollowed) autoRun();
}

export function cancelRun(): void {
  clearTimeout(runTimer);
  if (!active) return;
  active.isFollowed = false;
  active.runner.cancel().catch(toastError);
}

/** Whether nodes are running, and no edit has changed them. */
function isStillUseful({ checks: before }: ActiveRun): boolean {
  const { checks, running } = useRun.getState();
  const isUnchanged = (id: string): boolean =>
    checks.get(id)?.fingerprint === before.get(id)?.fingerprint;
  return running.size > 0 && [...running.keys()].every(isUnchanged);
}

function autoRun(): void {
  if (!usePreferences.getState().autoRun || runner !== LOCAL) return;
  if (active && (active.writes || active.unread.size > 0 || isStillUseful(active)))
    active.isFollowed = true;
  else if (active || currentPipeline().nodes.length > 0) run(false).catch(toastError);
}

/** Checks the pipeline again, and reruns what changed. Call it when a data file changes. */
function refresh(): void {
  clearTimeout(checkTimer);
  clearTimeout(runTimer);
  const timer = setTimeout(async () => {
    const runsBefore = lastNumber;
    try {
      await check();
      if (checkTimer === timer && lastNumber === runsBefore)
        runTimer = setTimeout(autoRun, RUN_DELAY_MS);
    } catch (error) {
      toastError(error);
    }
  }, CHECK_DELAY_MS);
  checkTimer = timer;
}

function abandonRun(): void {
  cancelRun();
  active = undefined;
  events.length = 0;
}

/** Sends Run elsewhere, such as to Spark. Auto-run pauses until the runner is taken away. */
export function setRunner(other: Runner | undefined): void {
  if ((other ?? LOCAL).name !== runner.name) {
    abandonRun();
    useRun.setState(({ checks }) => ({ ...NO_RESULTS, checks, runnerName: other?.name }));
    refresh();
  }
  runner = other ?? LOCAL;
}

/** All that the engine reads of a pipeline: moving a node runs nothing. */
function serializeLogic({ nodes }: Pipeline): string {
  return JSON.stringify(
    nodes.map(({ id, type, title, inputs, params, bypass }) => [
      id,
      type,
      title,
      inputs,
      params,
      bypass,
    ]),
  );
}

export function followDocument(): void {
  onFilesChanged(refresh);
  host.on('run', ({ run: number, event }) => {
    if (number !== active?.number) return;
    if (event.kind === 'finished') active.unread.delete(event.node);
    if (events.push(event) === 1) setTimeout(showEvents, EVENT_BATCH_MS);
  });
  useDocument.subscribe((now, before) => {
    if (now.opened !== before.opened) {
      abandonRun();
      useRun.setState(NO_RESULTS);
      refresh();
    } else if (
      now.pipeline !== before.pipeline &&
      serializeLogic(now.pipeline) !== serializeLogic(before.pipeline)
    ) {
      refresh();
    }
  });
  usePreferences.subscribe((now, before) => {
    if (now.autoRun && !before.autoRun) refresh();
  });
}
