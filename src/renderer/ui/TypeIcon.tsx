import {
  Brackets,
  Calendar,
  Clock,
  DecimalsArrowRight,
  Hash,
  Tags,
  ToggleLeft,
  Type,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { ColumnType } from '../../engine/table/types';

const LOOKS: Record<ColumnType, [LucideIcon, string]> = {
  integer: [Hash, 'var(--series-1)'],
  number: [DecimalsArrowRight, 'var(--series-1)'],
  boolean: [ToggleLeft, 'var(--series-1)'],
  text: [Type, 'var(--series-3)'],
  index: [Tags, 'var(--series-3)'],
  date: [Calendar, 'var(--series-4)'],
  timestamp: [Clock, 'var(--series-4)'],
  vector: [Brackets, 'var(--series-2)'],
};

/** Decorative: say the type in words beside it, or in a tooltip. */
export function TypeIcon({ type }: { type: ColumnType }): ReactNode {
  const [Icon, color] = LOOKS[type];
  return <Icon size={13} style={{ color }} aria-hidden />;
}
