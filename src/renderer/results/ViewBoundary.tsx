import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { EmptyState } from '../ui';
import { messageOf } from './figures';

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
      <EmptyState title="This view could not be drawn" icon={TriangleAlert}>
        {this.state.fault}
      </EmptyState>
    );
  }
}
