import type { Json } from './json';

export type Point = [x: number, y: number];

export interface PipelineNode {
  id: string;
  type: string;
  title?: string;
  /** By input port: "node" or "node.port", or a list of them for a port that takes many. */
  inputs?: Record<string, string | string[]>;
  params?: Record<string, Json>;
  /** The node passes its input on unchanged. */
  bypass?: boolean;
  at?: Point;
}

export interface PipelineNote {
  id: string;
  text: string;
  at: Point;
  size?: Point;
}

export interface PipelineGroup {
  id: string;
  title: string;
  nodes: string[];
  collapsed?: boolean;
}

/** A `.kindling` file. Fields that this version does not know are kept at every level. */
export interface Pipeline {
  kindling: number;
  name?: string;
  description?: string;
  nodes: PipelineNode[];
  notes?: PipelineNote[];
  groups?: PipelineGroup[];
}

export function parseSourceId(reference: string): string {
  return reference.split('.')[0];
}

export function listReferences(node: PipelineNode): string[] {
  return Object.values(node.inputs ?? {}).flat();
}
