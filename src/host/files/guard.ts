import type { RunEvent } from '../../engine/runtime/report';
import { ownValue } from '../../shared/json';
import type { Pipeline } from '../../shared/pipeline';
import type { Problem } from '../../shared/problems';
import type { Access, Verdict } from './access';
import { withPaths, type PathParam } from './path-params';

export interface Guarded {
  /** Safe to hand to an engine: it holds no refused path. */
  pipeline: Pipeline;
  /** Why a path was refused, by node id. */
  refusals: ReadonlyMap<string, Problem>;
  /** Puts the refusals on the nodes of a check or a report. */
  explain<T extends { nodes: Record<string, { problems: Problem[] }> }>(result: T): T;
  explainEvent(event: RunEvent): RunEvent;
}

function createRefusal({ stored, param, access }: PathParam, verdict: Verdict): Problem {
  const message =
    verdict === 'barred'
      ? `"${stored}" is outside the folder that Kindling is serving. Move it there, or start "kindling serve" in a folder that holds it.`
      : `Kindling needs your permission to ${access} "${stored}". Press Run to give it, or browse to the file.`;
  return { code: 'path-not-allowed', severity: 'error', message, param };
}

/** A refused path becomes an invalid value, so that its node fails and the others carry on. */
export function guard(source: Pipeline, folder: string, access: Access): Guarded {
  const refusals = new Map<string, Problem>();
  const pipeline = withPaths(source, folder, (use) => {
    const verdict = access.verdict(use);
    if (verdict === 'allowed') return use.stored;
    if (!use.isIdle) refusals.set(use.node, createRefusal(use, verdict));
    return false;
  });
  return {
    pipeline,
    refusals,
    explain(result) {
      for (const [id, problem] of refusals) {
        const node = ownValue(result.nodes, id);
        if (node) node.problems = [problem];
      }
      return result;
    },
    explainEvent(event) {
      const problem = refusals.get(event.node);
      if (event.kind !== 'finished' || !problem) return event;
      return { ...event, outcome: { ...event.outcome, problems: [problem] } };
    },
  };
}
