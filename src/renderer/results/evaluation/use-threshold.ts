import { create } from 'zustand';
import type { ClassifierView } from '../../../engine/nodes/evaluate/classifier-view';
import type { NodeOutcome } from '../../../engine/runtime/report';

const useTried = create<{ fingerprint?: string; threshold: number }>(() => ({ threshold: 0 }));

/** The threshold being tried on one result. It is kept from tab to tab. */
export function useThreshold({ fingerprint, view }: NodeOutcome): [number, (to: number) => void] {
  const tried = useTried();
  const own = (view as ClassifierView).threshold;
  return [
    tried.fingerprint === fingerprint ? tried.threshold : own,
    (threshold) => useTried.setState({ fingerprint, threshold }),
  ];
}

export function forgetThreshold(): void {
  useTried.setState({ fingerprint: undefined });
}
