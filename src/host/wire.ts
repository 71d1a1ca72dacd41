import type { Events } from './protocol';

/** What travels, as JSON text, over either transport. */
export interface RequestMessage {
  id: number;
  name: string;
  args: unknown;
}

export type HostMessage =
  | { id: number; reply: unknown }
  | { id: number; error: string }
  | { event: keyof Events; data: unknown };

/** What the preload script offers the page as `window.kindling`. */
export interface DesktopBridge {
  send(message: string): void;
  listen(listener: (message: string) => void): void;
  /** Tells the host that the user has dropped this file, and gives its path. */
  admit(file: File): Promise<string>;
}
