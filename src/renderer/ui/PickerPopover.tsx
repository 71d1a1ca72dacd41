import * as Popover from '@radix-ui/react-popover';
import { useState, type ReactElement, type ReactNode } from 'react';
import { classes } from './classes';
import { Picker, type ChoiceSection } from './Picker';

interface Props {
  /** What is chosen, in the plural: "Columns". */
  label: string;
  className: string;
  trigger: ReactElement;
  search(query: string): ChoiceSection[];
}

/** A searchable list that opens under its button. */
export function PickerPopover({ label, className, trigger, search }: Props): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <Popover.Root open={isOpen} onOpenChange={setOpen}>
      <Popover.Trigger asChild>{trigger}</Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          className={classes('floating', className)}
          aria-label={label}
          align="start"
          sideOffset={4}
          collisionPadding={8}
        >
          <Picker
            label={`Search ${label.toLowerCase()}`}
            search={search}
            onClose={() => setOpen(false)}
          />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
