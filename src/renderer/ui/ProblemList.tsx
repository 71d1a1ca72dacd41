import { CircleX, Info, TriangleAlert, WandSparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Fix, Problem, Severity } from '../../shared/problems';
import { Button } from './Button';
import './problem-list.css';

const ICONS = { error: CircleX, warning: TriangleAlert, note: Info };

export function SeverityIcon({
  severity,
  size = 15,
}: {
  severity: Severity;
  size?: number;
}): ReactNode {
  const Icon = ICONS[severity];
  return (
    <Icon
      size={size}
      className={`severity severity-${severity}`}
      role="img"
      aria-label={severity}
    />
  );
}

export type ListedProblem = Pick<Problem, 'severity' | 'message' | 'fix'>;

interface ProblemListProps {
  problems: ListedProblem[];
  /** With it, a problem that has a fix gets a button. */
  onFix?(fix: Fix): void;
}

export function ProblemList({ problems, onFix }: ProblemListProps): ReactNode {
  if (problems.length === 0) return null;
  return (
    <ul className="problem-list">
      {problems.map(({ severity, message, fix }, index) => (
        <li key={index} className={`problem problem-${severity}`}>
          <SeverityIcon severity={severity} />
          <div>
            <p>{message}</p>
            {fix && onFix && (
              <Button size="small" icon={WandSparkles} onClick={() => onFix(fix)}>
                {fix.label}
              </Button>
            )}
          </div>
        </li>
      ))}
    </ul>
  );
}
