import { create } from 'zustand';
import type { NodeCheck } from '../../engine/pipeline/check';
import type { NodeOutcome, RunEvent } from '../../engine/runtime/report';
import type { Problem } from '../../shared/problems';
import { isSame } from './records';

export interface Progress {
  share?: number;
  partial?: unknown;
}

/** What the engine says about the document, by node id. None of it is saved. */
export interface RunState {
  checks: ReadonlyMap<string, NodeCheck>;
  /** The latest result of each node, which may be stale. */
  outcomes: ReadonlyMap<string, NodeOutcome>;
  running: ReadonlyMap<string, Progress>;
  isRunning: boolean;
  /** How the latest run ended. */
  lastRun?: { seconds: number; cancelled: boolean };
  /** Where Run goes instead of the embedded engine. */
  runnerName?: string;
}

export const NO_RESULTS: RunState = {
  checks: new Map(),
  outcomes: new Map(),
  running: new Map(),
  isRunning: false,
  lastRun: undefined,
};

export const useRun = create<RunState>(() => NO_RESULTS);

function withOutcome(
  outcomes: RunState['outcomes'],
  id: string,
  outcome: NodeOutcome,
): RunState['outcomes'] {
  const known = outcomes.get(id);
  // Automatic runs skip a database or a Save, which must not hide why it failed.
  const isNotRetried = outcome.status === 'skipped' && known?.fingerprint === outcome.fingerprint;
  if (isNotRetried && known.status === 'failed') return outcomes;

  if (known?.status === 'done') {
    // A result stays visible, marked as stale, until there is another.
    if (outcome.status === 'skipped') return outcomes;
    const isRepeat =
      outcome.cached &&
      known.fingerprint === outcome.fingerprint &&
      isSame(known.problems, outcome.problems);
    if (isRepeat) return outcomes;
  }
  return new Map(outcomes).set(id, outcome);
}

export function applyEvent(state: RunState, event: RunEvent): RunState {
  const running = new Map(state.running);
  if (event.kind === 'finished') {
    running.delete(event.node);
    return { ...state, running, outcomes: withOutcome(state.outcomes, event.node, event.outcome) };
  }
  const partial =
    event.kind === 'progress' ? (event.partial ?? running.get(event.node)?.partial) : undefined;
  running.set(event.node, event.kind === 'progress' ? { share: event.share, partial } : {});
  return { ...state, running };
}

/** Unchanged checks keep their identity, so that their nodes are not drawn again. */
export function applyCheck(state: RunState, nodes: Record<string, NodeCheck>): RunState {
  const checks = new Map(Object.entries(nodes));
  const outcomes = new Map([...state.outcomes].filter(([id]) => checks.has(id)));
  for (const [id, check] of checks) {
    const known = state.checks.get(id);
    if (known && isSame(known, check)) checks.set(id, known);
  }
  return { ...state, checks, outcomes };
}

export function isStale(check: NodeCheck | undefined, outcome: NodeOutcome | undefined): boolean {
  return check !== undefined && outcome !== undefined && check.fingerprint !== outcome.fingerprint;
}

const RANKS = { error: 0, warning: 1, note: 2 };
export const worstFirst = (a: Problem, b: Problem): number => RANKS[a.severity] - RANKS[b.severity];

/** These depend on the nodes below, which a fingerprint does not cover: only a check is up to date. */
const GRAPH_ADVICE = ['fitted-before-split'];

/** The problems of the run, where it is up to date, and those that only the check has. Worst first. */
export function listProblems(
  check: NodeCheck | undefined,
  outcome: NodeOutcome | undefined,
): Problem[] {
  const ofRun = isStale(check, outcome)
    ? []
    : (outcome?.problems ?? []).filter(({ code }) => !GRAPH_ADVICE.includes(code));
  const ofCheck = check?.problems.filter(({ code }) => !ofRun.some((known) => known.code === code));
  return [...ofRun, ...(ofCheck ?? [])].sort(worstFirst);
}

/** A node that is not yet set up is not an error, and is not shown in red. */
export function isUnfinished({ code, isUnset }: Problem): boolean {
  return code === 'missing-input' || isUnset === true;
}

export function downgradeIfUnfinished<Given extends Problem>(problem: Given): Given {
  return isUnfinished(problem) ? { ...problem, severity: 'note' } : problem;
}

export type Status = 'running' | 'unfinished' | 'error' | 'done' | 'stale' | 'blocked' | 'ready';

export function getStatus({ checks, outcomes, running }: RunState, id: string): Status {
  if (running.has(id)) return 'running';
  const [check, outcome] = [checks.get(id), outcomes.get(id)];
  const worst = listProblems(check, outcome).at(0);
  if (worst?.severity === 'error') return isUnfinished(worst) ? 'unfinished' : 'error';
  if (outcome?.status === 'done') return isStale(check, outcome) ? 'stale' : 'done';
  return check?.status === 'blocked' ? 'blocked' : 'ready';
}
