import { useEffect, useState } from 'react';
import type { Answer, QuestionArgs, QuestionName } from '../../../engine/inspect/questions';
import type { Ask } from './view';

export interface Reply<T> {
  /** The latest good answer. It stays while the next is on its way, or has failed. */
  answer?: T;
  error?: string;
}

/** Asks again whenever the arguments change, once they have been the same for `delay` ms. */
export function useAnswer<Name extends QuestionName>(
  ask: Ask,
  name: Name,
  args: QuestionArgs<Name>,
  delay = 0,
): Reply<Answer<Name>> {
  const [reply, setReply] = useState<Reply<Answer<Name>>>({});
  const key = JSON.stringify(args);
  useEffect(() => {
    let isCurrent = true;
    const timer = setTimeout(() => {
      ask(name, JSON.parse(key) as QuestionArgs<Name>).then(
        (answer) => isCurrent && setReply({ answer }),
        ({ message }: Error) => isCurrent && setReply(({ answer }) => ({ answer, error: message })),
      );
    }, delay);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [ask, name, key, delay]);
  return reply;
}
