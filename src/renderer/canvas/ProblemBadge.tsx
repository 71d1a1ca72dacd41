import type { ReactNode } from 'react';
import type { Problem } from '../../shared/problems';
import { SeverityIcon } from '../ui';

/** Counts the problems of the worst kind; `problems` has those first. */
export function ProblemBadge({ problems }: { problems: Problem[] }): ReactNode {
  if (problems.length === 0) return null;
  const { severity } = problems[0];
  return (
    <span
      className={`problem-badge problem-${severity}`}
      title={problems.map(({ message }) => message).join('\n\n')}
    >
      <SeverityIcon severity={severity} size={12} />
      {problems.filter((problem) => problem.severity === severity).length}
    </span>
  );
}
