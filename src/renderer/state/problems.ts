import { useMemo } from 'react';
import type { Problem } from '../../shared/problems';
import { downgradeIfUnfinished, listProblems, useRun, worstFirst } from './results';

export interface NodeProblem extends Problem {
  node: string;
}

/** The problems of these nodes, or of all, worst first. */
export function useProblems(ids?: string[]): NodeProblem[] {
  const checks = useRun((state) => state.checks);
  const outcomes = useRun((state) => state.outcomes);
  return useMemo(
    () =>
      (ids ?? [...checks.keys()])
        .flatMap((node) =>
          listProblems(checks.get(node), outcomes.get(node)).map((problem) => ({
            ...problem,
            node,
          })),
        )
        .map(downgradeIfUnfinished)
        .sort(worstFirst),
    [ids, checks, outcomes],
  );
}
