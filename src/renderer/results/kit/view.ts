import type { ComponentType } from 'react';
import type { NodeFilter } from '../../../charts/figures';
import type { Answer, QuestionArgs, QuestionName } from '../../../engine/inspect/questions';
import type { NodeOutcome } from '../../../engine/runtime/report';
import type { Json } from '../../../shared/json';
import type { PipelineNode } from '../../../shared/pipeline';
import type { NodeSketch } from '../../../shared/problems';
import type { Fix } from '../../../shared/problems';

export type Ask = <Name extends QuestionName>(
  name: Name,
  args: QuestionArgs<Name>,
) => Promise<Answer<Name>>;

export interface ParamChange {
  node: string;
  param: string;
  value: Json;
}

/** What a result view may do to the pipeline. Each call is one step of undo. */
export interface ViewActions {
  setParams(changes: ParamChange[]): void;
  /** Splices a new node in after an output of the shown node. */
  insertAfter(port: string, type: string, params: Record<string, Json>): void;
  /** Applies a fix to the shown node. */
  applyFix(fix: Fix): void;
  /** Adds a node with the same inputs as the shown node. */
  addBeside(sketch: NodeSketch, title?: string): void;
  /** Offers the user to save all rows of an output of the shown result. */
  exportTable(port: string): void;
  /** Offers the user to save a file. */
  saveFile(name: string, contents: Blob): Promise<void>;
}

/** All that a result view knows: it touches neither the stores nor the bridge. */
export interface ViewProps {
  node: PipelineNode;
  /** The latest finished result. Its `view` has the type that the node's file exports. */
  outcome: NodeOutcome;
  /** The pipeline has changed since that result. */
  isStale?: boolean;
  /** For a node with a model input: the node that trains that model. */
  trainer?: PipelineNode;
  /** Asks the engine about this result. Its identity changes only with the result. */
  ask: Ask;
  actions: ViewActions;
}

export interface ResultTab {
  title: string;
  View: ComponentType<ViewProps>;
  /** Whether this result has anything for the tab to show. */
  when?(outcome: NodeOutcome): boolean;
}

/**
 * Each `views/*.tsx` exports one of these as `views`. The result panel shows its tabs, and then a
 * grid for each output table. A node without tabs shows its figures from `src/charts/nodes`.
 */
export interface NodeViews extends NodeFilter {
  tabs: ResultTab[];
  /** Shown while the node runs, with the latest `partial` that it sent. */
  Running?: ComponentType<{ partial: unknown }>;
}

/** For a tab's `when`: the result has a view, and the view passes the test. */
export function viewHas<View>(
  test: (view: View) => unknown = () => true,
): (outcome: NodeOutcome) => boolean {
  return ({ view }) => Boolean(view && test(view as View));
}
