import * as Radix from '@radix-ui/react-dialog';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from './Button';
import './dialog.css';

interface DialogProps {
  title: string;
  description?: ReactNode;
  /** A dialog that is mounted is open, unless this says otherwise. */
  open?: boolean;
  onClose(): void;
  /** The buttons, with the main one last. */
  footer?: ReactNode;
  width?: number;
  children?: ReactNode;
}

export function Dialog(props: DialogProps): ReactNode {
  const { title, description, open = true, onClose, footer, width = 480, children } = props;
  return (
    <Radix.Root open={open} onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="dialog-overlay" />
        <Radix.Content
          className="dialog"
          style={{ width }}
          {...(description ? {} : { 'aria-describedby': undefined })}
        >
          <div className="dialog-header">
            <Radix.Title>{title}</Radix.Title>
            {description && <Radix.Description>{description}</Radix.Description>}
          </div>
          {children && <div className="dialog-body">{children}</div>}
          {footer && <div className="dialog-footer">{footer}</div>}
          <Radix.Close asChild>
            <IconButton icon={X} label="Close" className="dialog-close" />
          </Radix.Close>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
