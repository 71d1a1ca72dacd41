import { useEffect, useState } from 'react';
import { toastError } from '../../ui';
import type { Ask } from '../kit/view';

/** Long enough for the next keystroke. */
const DELAY_MS = 200;

interface Found {
  text: string;
  rows: number;
}

/** The latest search that the engine has answered. Undefined while nothing is searched for. */
export function useSearch(ask: Ask, port: string, typed: string): Found | undefined {
  const [found, setFound] = useState<Found>();
  const text = typed.trim();
  if (text === '' && found) setFound(undefined);
  useEffect(() => {
    if (text === '') return;
    let isCurrent = true;
    const timer = setTimeout(() => {
      ask('countFound', { port, search: text }).then(
        (rows) => isCurrent && setFound({ text, rows }),
        toastError,
      );
    }, DELAY_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [ask, port, text]);
  return found;
}
