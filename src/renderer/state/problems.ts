import { useMemo } from 'react';
import type { Problem } from '../../engine/problems';
import { problemsOf, useRun } from './results';

export interface NodeProblem extends Problem {
  node: string;
}

const ORDER = ['error', 'warning', 'note'];

/** The problems of these nodes, or of all, worst first. */
export function useProblems(ids?: string[]): NodeProblem[] {
  const checks = useRun((state) => state.checks);
  const outcomes = useRun((state) => state.outcomes);
  return useMemo(
    () =>
      (ids ?? [...checks.keys()])
        .flatMap((node) =>
          problemsOf(checks.get(node), outcomes.get(node)).map((problem) => ({ ...problem, node })),
        )
        .sort((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity)),
    [ids, checks, outcomes],
  );
}
