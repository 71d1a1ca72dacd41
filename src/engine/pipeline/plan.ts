import type { Problem } from '../../shared/problems';

export interface Link {
  node: string;
  port: string;
}

export interface FileUse {
  param: string;
  access: 'read' | 'write';
  /** Absolute, or a URI as it was given. */
  path: string;
}

export interface PlanNode {
  id: string;
  type: string;
  title?: string;
  /** Checked, with the defaults filled in. */
  params: Record<string, unknown>;
  inputs: Record<string, Link[]>;
  files: FileUse[];
  bypass: boolean;
  /** Of the type, parameters, inputs and files read; not of its own id, title or position. */
  fingerprint: string;
  /** A node with an error here cannot run. */
  problems: Problem[];
}

/** Plain data. Each node comes after its inputs. */
export interface Plan {
  folder: string;
  nodes: PlanNode[];
}

export function listInputLinks(node: Pick<PlanNode, 'inputs'>): Link[] {
  return Object.values(node.inputs).flat();
}

export function hasError(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

export function writesFile(node: PlanNode): boolean {
  return node.files.some((file) => file.access === 'write');
}
