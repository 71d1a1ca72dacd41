import type { Host } from '../../host/protocol';
import type { DesktopBridge, HostMessage, RequestMessage } from '../../host/wire';

/** Undefined in a browser. */
export const desktop = (window as { kindling?: DesktopBridge }).kindling;

const DISCONNECTED =
  'The connection to Kindling is lost. Start "kindling serve" again and open the address it prints; it will offer any unsaved work.';

type Listener = (data: unknown) => void;
const listeners = new Map<string, Set<Listener>>();
const pending = new Map<number, { resolve: Listener; reject(error: Error): void }>();
// A reply that was meant for the page before a reload must not match a request of this one.
let lastId = Date.now() * 1000;

function dispatch(message: HostMessage): void {
  if ('event' in message) {
    for (const listener of listeners.get(message.event) ?? []) listener(message.data);
    return;
  }
  const request = pending.get(message.id);
  pending.delete(message.id);
  if ('error' in message) request?.reject(new Error(message.error));
  else request?.resolve(message.reply);
}

const receive = (text: string): void => dispatch(JSON.parse(text) as HostMessage);

function connectSocket(): (message: string) => void {
  // The id lets a reloaded page find its document again.
  const tab = sessionStorage.getItem('tab') ?? crypto.randomUUID();
  sessionStorage.setItem('tab', tab);
  const socket = new WebSocket(`ws://${location.host}/${location.search}&tab=${tab}`);
  const unsent: string[] = [];
  const failPending = (): void => {
    for (const id of pending.keys()) dispatch({ id, error: DISCONNECTED });
  };
  socket.onopen = () => unsent.splice(0).forEach((message) => socket.send(message));
  socket.onmessage = ({ data }) => receive(data as string);
  socket.onclose = () => {
    failPending();
    dispatch({ event: 'disconnected', data: { message: DISCONNECTED } });
  };
  return (message) => {
    if (socket.readyState === WebSocket.CONNECTING) unsent.push(message);
    else if (socket.readyState === WebSocket.OPEN) socket.send(message);
    else failPending();
  };
}

desktop?.listen(receive);
const send = desktop?.send ?? connectSocket();

export const host: Host = {
  request: (name, args) =>
    new Promise((resolve, reject) => {
      const id = ++lastId;
      pending.set(id, { resolve: resolve as Listener, reject });
      send(JSON.stringify({ id, name, args } satisfies RequestMessage));
    }),
  on(name, listener) {
    const named = listeners.get(name) ?? new Set();
    listeners.set(name, named.add(listener as Listener));
    return () => void named.delete(listener as Listener);
  },
};
