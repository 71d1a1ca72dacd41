import {
  Check,
  CircleDashed,
  CircleX,
  History,
  Hourglass,
  LoaderCircle,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Status } from '../state/results';
import { classes } from '../ui';

export const STATUS_WORDS: Record<Status, string> = {
  running: 'Running',
  unfinished: 'Needs setting up',
  error: 'Error',
  done: 'Done',
  stale: 'Out of date',
  blocked: 'Waiting for input',
  ready: 'Not run yet',
};

const ICONS: Record<Status, LucideIcon> = {
  running: LoaderCircle,
  unfinished: CircleDashed,
  error: CircleX,
  done: Check,
  stale: History,
  blocked: Hourglass,
  ready: CircleDashed,
};

export function StatusIcon({ status }: { status: Status }): ReactNode {
  const Icon = ICONS[status];
  const className = classes('status-icon', `status-${status}`, status === 'running' && 'spin');
  return <Icon size={14} className={className} role="img" aria-label={STATUS_WORDS[status]} />;
}
