import { useState } from 'react';

interface Draft {
  text: string;
  /** Shows `typed` for as long as the stored value reads `stored`. */
  keep(typed: string, stored?: string): void;
  drop(): void;
}

/** Keeps what is being typed, such as "0.", until the value changes by other means, such as undo. */
export function useDraft(current: string): Draft {
  const [draft, setDraft] = useState<{ typed: string; stored: string }>();
  if (draft && draft.stored !== current) setDraft(undefined);
  return {
    text: draft?.stored === current ? draft.typed : current,
    keep: (typed, stored = current) => setDraft({ typed, stored }),
    drop: () => setDraft(undefined),
  };
}
