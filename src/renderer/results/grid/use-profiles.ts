import { useEffect, useState } from 'react';
import type { Profile } from '../../../engine/statistics/profile';
import type { PageSource } from './source';

const NONE: ReadonlyMap<number, Profile | undefined> = new Map();

/** Profiles the columns in view one by one, so that a page of rows never waits for them all. */
export function useProfiles(source: PageSource, columns: number[]): typeof NONE {
  const [state, setState] = useState({ source, known: NONE });
  const known = state.source === source ? state.known : NONE;
  const next = columns.find((column) => !known.has(column));

  useEffect(() => {
    if (next === undefined || !source.profile) return undefined;
    let isCurrent = true;
    const keep = (profile?: Profile): void => {
      if (isCurrent) setState({ source, known: new Map(known).set(next, profile) });
    };
    // A header works without its profile; errors are reported when pages are fetched.
    source.profile(next).then(keep, () => keep());
    return () => {
      isCurrent = false;
    };
  }, [source, known, next]);

  return known;
}
