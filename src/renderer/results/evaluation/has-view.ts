import type { NodeOutcome } from '../../../engine/runtime/report';

/** For a tab's `when`: the result has a view, and the view passes the test. */
export function viewHas<View>(
  test: (view: View) => unknown = () => true,
): (outcome: NodeOutcome) => boolean {
  return ({ view }) => Boolean(view && test(view as View));
}
