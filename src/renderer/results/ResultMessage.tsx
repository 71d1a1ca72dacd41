import { Component, type ReactElement, type ReactNode } from 'react';
import type { Problem } from '../../engine/problems';
import { messageOf } from './figures';

interface MessageProps {
  title: string;
  tone?: string;
  children?: ReactNode;
}

/** Stands in for a view that has nothing to show, and says why. */
export function ResultMessage({ title, tone, children }: MessageProps): ReactElement {
  return (
    <div className="result-message" data-tone={tone}>
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function ProblemList({ problems }: { problems: Problem[] }): ReactNode {
  return problems.map(({ code, severity, message }) => (
    <p key={code + message} data-severity={severity}>
      {message}
    </p>
  ));
}

interface BoundaryProps {
  /** A new value gives a broken view another try. */
  resetOn: unknown;
  children: ReactNode;
}

interface BoundaryState {
  fault?: string;
  resetOn?: unknown;
}

/** Keeps a fault in one view from taking the window, and the user's pipeline, with it. */
export class ViewBoundary extends Component<BoundaryProps, BoundaryState> {
  override state: BoundaryState = {};

  static getDerivedStateFromError(error: unknown): BoundaryState {
    return { fault: messageOf(error) };
  }

  static getDerivedStateFromProps(props: BoundaryProps, state: BoundaryState): BoundaryState {
    return props.resetOn === state.resetOn ? state : { fault: undefined, resetOn: props.resetOn };
  }

  override render(): ReactNode {
    if (this.state.fault === undefined) return this.props.children;
    return (
      <ResultMessage title="This view could not be drawn" tone="failed">
        {this.state.fault}
      </ResultMessage>
    );
  }
}
