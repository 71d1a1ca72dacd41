import { Bug } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Button, EmptyState } from '../ui';

interface BoundaryState {
  error?: Error;
}

/** An error in one panel does not affect the others, or the user's work. */
export class Boundary extends Component<{ children: ReactNode }, BoundaryState> {
  override state: BoundaryState = {};

  static getDerivedStateFromError(error: Error): BoundaryState {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    const retry = <Button onClick={() => this.setState({ error: undefined })}>Try again</Button>;
    return (
      <EmptyState icon={Bug} title="This panel could not be drawn" action={retry}>
        {error.message}
      </EmptyState>
    );
  }
}
