import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { EmptyState } from '../ui';
import { getErrorMessage } from '../ui/errors';

interface BoundaryProps {
  /** A new value gives a broken view another try. */
  resetOn: unknown;
  children: ReactNode;
}

interface BoundaryState {
  errorMessage?: string;
  resetOn?: unknown;
}

/** Keeps an error in one view from crashing the window and losing the pipeline. */
export class ViewBoundary extends Component<BoundaryProps, BoundaryState> {
  override state: BoundaryState = {};

  static getDerivedStateFromError(error: unknown): BoundaryState {
    return { errorMessage: getErrorMessage(error) };
  }

  static getDerivedStateFromProps(props: BoundaryProps, state: BoundaryState): BoundaryState {
    return props.resetOn === state.resetOn
      ? state
      : { errorMessage: undefined, resetOn: props.resetOn };
  }

  override render(): ReactNode {
    if (this.state.errorMessage === undefined) return this.props.children;
    return (
      <EmptyState title="This view could not be drawn" icon={TriangleAlert}>
        {this.state.errorMessage}
      </EmptyState>
    );
  }
}
