import type { TreesView } from '../engine/nodes/models/views';
import type { NodeSpec } from '../engine/service/catalogue';
import type { ChartSpec, TableSpec } from './spec';

export interface MatrixSpec {
  kind: 'matrix';
  note?: string;
  classes: string[];
  confusion: number[][];
}

export interface TreeSpec {
  kind: 'tree';
  view: TreesView;
  /** How many levels of splits to show. */
  depth: number;
}

export type FigureSpec = ChartSpec | MatrixSpec | TreeSpec | TableSpec;

/** Nodes by type, or all of one category. */
export interface NodeFilter {
  types?: string[];
  category?: NodeSpec['category'];
}

export type NodeKind = Pick<NodeSpec, 'type' | 'category'>;

export interface EmbeddedResult {
  title: string;
  node: NodeKind;
  view: unknown;
  result: Record<string, unknown>;
}

export function matchesNode({ types, category }: NodeFilter, node: NodeKind): boolean {
  return node.category === category || Boolean(types?.includes(node.type));
}

/**
 * A file in `nodes` exports one of these, or a list, as `figures`. The report draws them, and so
 * does the window unless the node has tabs of its own.
 */
export interface NodeFigures extends NodeFilter {
  /** Called if the run kept a view, which has the type that the node's file exports. */
  fromView?(view: never): FigureSpec[];
  fromResult?(result: Record<string, unknown>): FigureSpec[];
  /** A result within this one, which is shown as that of its own node would be. */
  embeds?(view: never, result: Record<string, unknown>): EmbeddedResult | undefined;
  /** The figures show the whole result, so the report does not list its fields too. */
  coversResult?: boolean;
}
