import type { Catalogue, NodeSpec } from '../../engine/service/catalogue';
import type { PipelineNode } from '../../shared/pipeline';

const specs = new Map<string, NodeSpec>();
let sections: CatalogueSection[] = [];

export interface CatalogueSection {
  title: string;
  nodes: NodeSpec[];
}

/** Called once, before the first render: the kinds of node never change while the app runs. */
export function setCatalogue({ categories, nodes }: Catalogue): void {
  for (const spec of nodes) specs.set(spec.type, spec);
  sections = categories.map(({ id, title }) => ({
    title,
    nodes: nodes.filter((spec) => spec.category === id),
  }));
}

/** Undefined for a type that this version does not know. */
export function findSpec(type: string | undefined): NodeSpec | undefined {
  return type === undefined ? undefined : specs.get(type);
}

export function sectionsWith(isWanted: (spec: NodeSpec) => boolean): CatalogueSection[] {
  return sections
    .map(({ title, nodes }) => ({ title, nodes: nodes.filter(isWanted) }))
    .filter(({ nodes }) => nodes.length > 0);
}

export function getTitle(node: PipelineNode): string {
  return node.title || (findSpec(node.type)?.title ?? node.type);
}

export function writesFile(node: PipelineNode): boolean {
  const params = findSpec(node.type)?.params ?? [];
  return params.some(({ control }) => control.kind === 'path' && control.access === 'write');
}
