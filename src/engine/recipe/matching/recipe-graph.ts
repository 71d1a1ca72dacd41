import {
  findEarlierForm,
  isRename,
  listAncestry,
  type Lineage,
  type StepLineage,
} from '../../table/lineage';
import type { Field } from '../../table/types';

/** A column of a table that stands for a column of a recipe. */
export interface Binding {
  column: Field;
  node: Lineage;
  /**
   * How that is known: it descends from the same load, its file has the names of that load, it went
   * through the same steps, Kindling saved it after them, or it has the name.
   */
  by: 'identity' | 'file' | 'steps' | 'saved' | 'name';
}

/** By the id of the recipe's column. */
export type Bindings = Map<string, Binding>;

export interface Cover {
  bindings: Bindings;
  /** The steps that make the rest, inputs first. */
  replayed: StepLineage[];
}

/** Vectors and indexes mean something only with the fit that made them. */
export function isEncoded({ type }: Field): boolean {
  return type === 'vector' || type === 'index';
}

function addToGroup<T>(groups: Map<string, T[]>, key: string, item: T): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** The wanted columns and all that they are made from. */
export class RecipeGraph {
  readonly nodes: Lineage[];
  private readonly byId = new Map<string, Lineage[]>();
  private readonly byName = new Map<string, Lineage[]>();
  private readonly replacedBy = new Map<string, Lineage>();

  constructor(readonly wanted: Lineage[]) {
    this.nodes = listAncestry(...wanted);
    for (const node of this.nodes) {
      for (const id of new Set([node.id, ...(node.parts ?? [])])) addToGroup(this.byId, id, node);
      addToGroup(this.byName, node.name, node);
      const earlier = findEarlierForm(node);
      if (earlier) this.replacedBy.set(earlier.id, node);
    }
  }

  /** The column of that id, and those that it was appended to. */
  findById(id: string): Lineage[] {
    return this.byId.get(id) ?? [];
  }

  findByName(name: string): Lineage[] {
    return this.byName.get(name) ?? [];
  }

  /** Of the forms that a column has under this name, only the last. */
  findLastForms(name: string): Lineage[] {
    return this.findByName(name).filter(({ id }) => this.replacedBy.get(id)?.name !== name);
  }

  isRenamed({ id }: Lineage): boolean {
    const next = this.replacedBy.get(id);
    return next !== undefined && isRename(next);
  }

  /**
   * The latest of the available columns from which the wanted ones can be made, or undefined if they
   * do not suffice. Where `remakes` says so, a column is made again if its inputs are there.
   */
  cover(available: Bindings, remakes: (binding: Binding) => boolean): Cover | undefined {
    const makeable = new Set<string>();
    const isThere = ({ id }: Lineage): boolean => available.has(id) || makeable.has(id);
    for (const node of this.nodes) {
      if (node.kind === 'step' && node.inputs.every(isThere)) makeable.add(node.id);
    }
    if (!this.wanted.every(isThere)) return undefined;
    const cover: Cover = { bindings: new Map(), replayed: [] };
    const seen = new Set<string>();
    const visit = (node: Lineage): void => {
      if (seen.has(node.id)) return;
      seen.add(node.id);
      const binding = available.get(node.id);
      if (binding && !(makeable.has(node.id) && remakes(binding))) {
        cover.bindings.set(node.id, binding);
      } else if (node.kind === 'step') {
        node.inputs.forEach(visit);
        cover.replayed.push(node);
      }
    };
    this.wanted.forEach(visit);
    return cover;
  }
}
