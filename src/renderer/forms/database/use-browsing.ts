import { useEffect, useEffectEvent, useState } from 'react';
import { host } from '../../state/bridge';

/** Neither is set while the server is being asked. */
export interface Reply<T> {
  value?: T;
  error?: string;
}

/** Asks a database whenever `key` changes to a value, and stops its query once nobody waits. */
export function useBrowsing<T>(key: string | undefined, request: () => Promise<T>): Reply<T> {
  const [reply, setReply] = useState<Reply<T> & { key: string }>();
  const ask = useEffectEvent(request);
  useEffect(() => {
    if (key === undefined) return undefined;
    let isWaiting = true;
    const settle = (result: Reply<T>): void => {
      if (isWaiting) setReply({ ...result, key });
      isWaiting = false;
    };
    ask().then(
      (value) => settle({ value }),
      (error: Error) => settle({ error: error.message }),
    );
    return () => {
      if (isWaiting) host.request('cancelBrowsing', null).catch(() => undefined);
      isWaiting = false;
    };
  }, [key]);
  return reply && reply.key === key ? reply : {};
}
