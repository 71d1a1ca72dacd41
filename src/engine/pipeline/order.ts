import { listReferences, parseSourceId, type PipelineNode } from '../../shared/pipeline';

/** Sorts each node after its inputs. `cycles` maps each node in a cycle to that cycle's ids. */
export function sortByLinks(nodes: ReadonlyMap<string, PipelineNode>): {
  sorted: PipelineNode[];
  cycles: Map<string, string[]>;
} {
  const sorted = new Set<PipelineNode>();
  const cycles = new Map<string, string[]>();
  const path: string[] = [];
  const visit = (node: PipelineNode | undefined): void => {
    if (!node || sorted.has(node)) return;
    if (path.includes(node.id)) {
      const cycle = path.slice(path.indexOf(node.id)).reverse();
      for (const id of cycle) cycles.set(id, cycle);
      return;
    }
    path.push(node.id);
    for (const reference of listReferences(node)) visit(nodes.get(parseSourceId(reference)));
    path.pop();
    sorted.add(node);
  };
  nodes.forEach(visit);
  return { sorted: [...sorted], cycles };
}
