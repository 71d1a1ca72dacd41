import * as Context from '@radix-ui/react-context-menu';
import * as Dropdown from '@radix-ui/react-dropdown-menu';
import { Check, type LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import './menu.css';

export interface MenuItem {
  label: string;
  icon?: LucideIcon;
  /** Shown at the right, such as a shortcut. */
  hint?: string;
  checked?: boolean;
  disabled?: boolean;
  onSelect(): void;
}

export type MenuEntry = MenuItem | 'separator';

interface ItemsProps {
  /** A function is called only when the menu opens. */
  items: MenuEntry[] | (() => MenuEntry[]);
  parts: Pick<typeof Dropdown | typeof Context, 'Item' | 'Separator'>;
}

function Items({ items, parts: { Item, Separator } }: ItemsProps): ReactNode {
  return (typeof items === 'function' ? items() : items).map((item, index) => {
    if (item === 'separator') return <Separator key={index} className="menu-separator" />;
    const Icon = item.checked ? Check : item.icon;
    return (
      <Item key={index} className="menu-item" disabled={item.disabled} onSelect={item.onSelect}>
        <span className="menu-icon">{Icon && <Icon size={14} aria-hidden />}</span>
        {item.label}
        {item.hint && <span className="menu-hint">{item.hint}</span>}
      </Item>
    );
  });
}

interface MenuProps extends Pick<ItemsProps, 'items'> {
  trigger: ReactElement;
  align?: 'start' | 'end';
}

export function Menu({ trigger, items, align = 'start' }: MenuProps): ReactNode {
  return (
    <Dropdown.Root modal={false}>
      <Dropdown.Trigger asChild>{trigger}</Dropdown.Trigger>
      <Dropdown.Portal>
        <Dropdown.Content
          className="floating menu"
          align={align}
          sideOffset={4}
          collisionPadding={8}
        >
          <Items items={items} parts={Dropdown} />
        </Dropdown.Content>
      </Dropdown.Portal>
    </Dropdown.Root>
  );
}

export function ContextMenu(
  props: Pick<ItemsProps, 'items'> & { children: ReactElement },
): ReactNode {
  return (
    <Context.Root modal={false}>
      <Context.Trigger asChild>{props.children}</Context.Trigger>
      <Context.Portal>
        <Context.Content
          className="floating menu"
          collisionPadding={8}
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <Items items={props.items} parts={Context} />
        </Context.Content>
      </Context.Portal>
    </Context.Root>
  );
}
