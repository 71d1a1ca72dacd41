import * as Radix from '@radix-ui/react-dialog';
import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { useState, type CSSProperties, type ReactNode } from 'react';
import './picker.css';

export interface Choice {
  id: string;
  label: string;
  icon?: ReactNode;
  /** At the right, such as a type or a shortcut. */
  hint?: string;
  /** Shown below the list while the choice is highlighted. */
  help?: string;
  onPick(): void;
}

export interface ChoiceSection {
  title?: string;
  choices: Choice[];
}

interface PickerProps {
  label: string;
  search(query: string): ChoiceSection[];
  /** Called before the choice's own `onPick`. */
  onClose(): void;
}

/** A search box over a list, for the keyboard and the mouse. */
export function Picker({ label, search, onClose }: PickerProps): ReactNode {
  const [query, setQuery] = useState('');
  const [wanted, setWanted] = useState('');
  const sections = search(query).filter(({ choices }) => choices.length > 0);
  const all = sections.flatMap(({ choices }) => choices);
  const highlighted = all.find(({ id }) => id === wanted) ?? all.at(0);

  return (
    <Command
      label={label}
      className="picker"
      shouldFilter={false}
      loop
      value={highlighted?.id ?? ''}
      onValueChange={setWanted}
    >
      <div className="picker-search">
        <Search size={15} aria-hidden />
        <Command.Input
          autoFocus
          placeholder={label}
          value={query}
          onValueChange={(typed) => {
            setQuery(typed);
            setWanted('');
          }}
        />
      </div>
      <Command.List>
        {sections.map(({ title, choices }) => (
          <Command.Group key={title ?? ''} heading={title}>
            {choices.map(({ id, label: text, icon, hint, onPick }) => (
              <Command.Item
                key={id}
                value={id}
                onSelect={() => {
                  onClose();
                  onPick();
                }}
              >
                {icon}
                <span className="truncate">{text}</span>
                {hint && <span className="menu-hint">{hint}</span>}
              </Command.Item>
            ))}
          </Command.Group>
        ))}
      </Command.List>
      {!highlighted && <p className="picker-empty">Nothing matches.</p>}
      {highlighted?.help && <p className="picker-help">{highlighted.help}</p>}
    </Command>
  );
}

const DIALOG_SIZE = { width: 340, height: 430 };

function placeNear([x, y]: [number, number]): CSSProperties {
  const left = Math.min(x, window.innerWidth - DIALOG_SIZE.width - 12);
  return {
    width: DIALOG_SIZE.width,
    left,
    top: Math.min(y, window.innerHeight - DIALOG_SIZE.height),
  };
}

interface PickerDialogProps extends PickerProps {
  /** Default: the top of the window. */
  pointer?: [x: number, y: number];
  /** Gives the focus back, unless the choice has taken it. */
  restoreFocus(): void;
}

export function PickerDialog({ pointer, restoreFocus, ...picker }: PickerDialogProps): ReactNode {
  return (
    <Radix.Root open onOpenChange={picker.onClose}>
      <Radix.Portal>
        <Radix.Content
          className="floating picker-dialog"
          style={pointer && placeNear(pointer)}
          aria-describedby={undefined}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            if (document.activeElement === document.body) restoreFocus();
          }}
        >
          <Radix.Title className="visually-hidden">{picker.label}</Radix.Title>
          <Picker {...picker} />
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
