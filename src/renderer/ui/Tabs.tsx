import type { KeyboardEvent, ReactNode } from 'react';
import './tabs.css';

interface TabsProps<Id extends string> {
  label: string;
  tabs: { id: Id; title: ReactNode }[];
  value: Id;
  onChange(id: Id): void;
  /** "segments" is a compact switch between a few modes. */
  look?: 'underline' | 'segments';
}

/** The strip of tabs only; the caller draws the chosen one's panel. */
export function Tabs<Id extends string>(props: TabsProps<Id>): ReactNode {
  const { label, tabs, value, onChange, look = 'underline' } = props;

  function moveWithArrows(event: KeyboardEvent<HTMLElement>): void {
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    const step = event.key === 'ArrowLeft' ? tabs.length - 1 : 1;
    const next = (tabs.findIndex((tab) => tab.id === value) + step) % tabs.length;
    onChange(tabs[next].id);
    (event.currentTarget.children[next] as HTMLElement).focus();
  }

  return (
    <div role="tablist" aria-label={label} className={`tabs-${look}`} onKeyDown={moveWithArrows}>
      {tabs.map(({ id, title }) => (
        <button
          key={id}
          type="button"
          role="tab"
          aria-selected={id === value}
          tabIndex={id === value ? 0 : -1}
          onClick={() => onChange(id)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}
