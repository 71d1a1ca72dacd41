import { hashValue } from './hash';
import { getHistory } from './history';
import {
  createOpaqueLineage,
  findLineageRoots,
  findRewritingStep,
  getLineage,
  listForms,
  withInputs,
  withSource,
  type Lineage,
  type OpaqueLineage,
  type RootLineage,
  type StepLineage,
} from './lineage';
import type { Field, Schema } from './types';

function listPartIds(parts: Lineage[]): string[] {
  return [...new Set(parts.flatMap((part) => [part.id, ...(part.parts ?? [])]))];
}

function dropsDecimals(form: Lineage): boolean {
  return form.kind === 'step' && form.type === 'integer' && form.inputs[0]?.type === 'number';
}

/** For a column whose values come from these columns in a way that cannot be followed. */
export function createMixedLineage(field: Field, step: string, parts: Lineage[]): OpaqueLineage {
  const isRewritten = parts.some(
    (part) => findRewritingStep(part) ?? listForms(part).some(dropsDecimals),
  );
  return createOpaqueLineage(field, step, isRewritten ? 'some' : undefined);
}

/** Gives lineages to the columns of one table whose rows come from several tables. */
export class LineageMerger {
  private readonly merged = new Map<string, Lineage>();

  /** Steps that every part went through stay replayable. */
  merge(field: Field, step: string, parts: Lineage[]): Lineage {
    const widest = parts.find(({ type }) => type === field.type);
    if (widest?.name === field.name && parts.every(({ shape }) => shape === widest.shape))
      return this.mergeAlike([widest, ...parts.filter((part) => part !== widest)]);
    return { ...createMixedLineage(field, step, parts), parts: listPartIds(parts) };
  }

  private mergeAlike(parts: Lineage[]): Lineage {
    const [first] = parts;
    if (parts.every(({ id }) => id === first.id)) return first;
    const key = parts.map(({ id }) => id).join();
    const known = this.merged.get(key);
    if (known) return known;
    const listInputs = (position: number): Lineage[] =>
      (parts as StepLineage[]).map(({ inputs }) => inputs[position]);
    const merged =
      first.kind === 'step'
        ? withInputs(
            first,
            first.inputs.map((_, position) => this.mergeAlike(listInputs(position))),
          )
        : mergeRoots(parts as RootLineage[]);
    const lineage = { ...merged, parts: listPartIds(parts) };
    this.merged.set(key, lineage);
    return lineage;
  }
}

function mergeRoots(parts: RootLineage[]): RootLineage {
  const source = hashValue([...new Set(parts.map((part) => part.source))].sort());
  const [first] = parts;
  if (first.kind === 'opaque') return withSource(first, source);
  // Scoring must still see that one of the files left its decimal sign or date order open.
  const loaded = parts.filter((part) => part.kind === 'loaded');
  const { reading } = loaded.find((part) => part.reading?.isAmbiguous) ?? first;
  return withSource({ ...first, reading, file: undefined }, source);
}

function listOriginKeys({ id, source, parts = [] }: RootLineage): string[] {
  return [id, source ?? id, ...parts];
}

function listLoadSources(table: Schema): string[] {
  return getHistory(table).flatMap(({ source }) => source ?? []);
}

/**
 * For the right side of a join; `left` has no keys. A source that both sides have gives each of them
 * different rows, so on the right it counts as another source, unless `pairsSameRows`.
 */
export function createSourceSeparator(
  left: Schema,
  right: Schema,
  pairsSameRows: boolean,
): (right: Lineage) => Lineage {
  const roots = findLineageRoots(...left.columns.map(getLineage));
  const taken = new Set(roots.flatMap(listOriginKeys));
  const loads = new Set(listLoadSources(left));
  // Totals on the left belong to no row, and leak advice must still see what they sum.
  const hasRows = roots.some((root) => root.kind === 'loaded' || !root.summarises?.length);
  const sharesLoad = hasRows && listLoadSources(right).some((source) => loads.has(source));
  const side = 1 + getHistory(left).filter(({ isJoined }) => isJoined).length;
  const separated = new Map<string, Lineage>();

  function separateRoot(root: RootLineage): RootLineage {
    // Two queries or models can give the same id to different values, even in the same rows.
    if (pairsSameRows && (root.kind === 'loaded' || !taken.has(root.id))) return root;
    const isTaken = (each: RootLineage): boolean =>
      listOriginKeys(each).some((key) => taken.has(key));
    if (!sharesLoad && !isTaken(root)) return root;
    let copy = root;
    do copy = withSource({ ...copy, side, parts: undefined }, hashValue([copy.source, side]));
    while (isTaken(copy));
    return copy;
  }

  function separateStep(step: StepLineage): StepLineage {
    const inputs = step.inputs.map(separate);
    if (inputs.every((input, i) => input.id === step.inputs[i].id)) return step;
    return withInputs({ ...step, parts: undefined }, inputs);
  }

  function separate(lineage: Lineage): Lineage {
    const found =
      separated.get(lineage.id) ??
      (lineage.kind === 'step' ? separateStep(lineage) : separateRoot(lineage));
    separated.set(lineage.id, found);
    return found;
  }
  return separate;
}
