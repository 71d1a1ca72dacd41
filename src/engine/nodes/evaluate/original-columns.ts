import { listAncestry, type Lineage } from '../../table/lineage';
import type { Field } from '../../table/types';

/**
 * The earliest columns of a table from which `features` can be replayed: the loaded ones where they
 * are still there, else what a step made of them.
 */
export function findOriginalColumns<T extends Field>(
  features: Lineage,
  table: { columns: T[] },
): T[] {
  const steps = new Set(
    listAncestry(features)
      .filter(({ kind }) => kind === 'step')
      .map(({ id }) => id),
  );
  const found = new Map<string, T[] | undefined>();

  const search = (lineage: Lineage): T[] | undefined => {
    const named = table.columns.find((column) => column.name === lineage.name);
    const isLaterStage = steps.has(named?.lineage?.id ?? '') && named?.lineage?.id !== lineage.id;
    const own = named && !isLaterStage ? [named] : undefined;
    if (lineage.kind !== 'step') return own;
    const inputs = lineage.inputs.map(findSources);
    return inputs.every((input) => input !== undefined) ? [...new Set(inputs.flat())] : own;
  };
  const findSources = (lineage: Lineage): T[] | undefined => {
    if (!found.has(lineage.id)) found.set(lineage.id, search(lineage));
    return found.get(lineage.id);
  };
  return findSources(features) ?? [];
}
