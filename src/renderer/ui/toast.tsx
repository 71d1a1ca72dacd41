import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import type { Severity } from '../../shared/problems';
import { Button, IconButton } from './Button';
import { getErrorMessage } from './errors';
import { SeverityIcon } from './ProblemList';
import './toast.css';

interface ToastOptions {
  severity?: Severity;
  action?: { label: string; run(): void };
}

interface Toast extends ToastOptions {
  message: string;
}

const SHOWN_MS = { note: 4000, warning: 7000, error: 12_000 };
const MAX_TOASTS = 3;
const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

function dismiss(gone: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((shown) => shown !== gone) }));
}

export function toast(message: string, options: ToastOptions = {}): void {
  const added = { message, ...options };
  const others = useToasts.getState().toasts.filter((shown) => shown.message !== message);
  useToasts.setState({ toasts: [...others, added].slice(-MAX_TOASTS) });
  setTimeout(() => dismiss(added), SHOWN_MS[options.severity ?? 'note']);
}

export function toastError(error: unknown): void {
  toast(getErrorMessage(error), { severity: 'error' });
}

export function Toasts(): ReactNode {
  const toasts = useToasts((state) => state.toasts);
  return (
    <div className="toasts" role="status" aria-live="polite">
      {toasts.map((shown) => (
        <div key={shown.message} className="floating toast">
          <SeverityIcon severity={shown.severity ?? 'note'} />
          <span>{shown.message}</span>
          {shown.action && (
            <Button
              size="small"
              onClick={() => {
                dismiss(shown);
                shown.action?.run();
              }}
            >
              {shown.action.label}
            </Button>
          )}
          <IconButton icon={X} size="small" label="Dismiss" onClick={() => dismiss(shown)} />
        </div>
      ))}
    </div>
  );
}
