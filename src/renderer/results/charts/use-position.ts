import { useState } from 'react';

/** A choice among `count` things, which stays valid when a new result has fewer. */
export function usePosition(count: number, first = 0): [number, (position: number) => void] {
  const [position, setPosition] = useState(first);
  return [Math.max(0, Math.min(position, count - 1)), setPosition];
}
