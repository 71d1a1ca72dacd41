import { fail } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { findLineageRoots, type LoadedLineage } from '../../table/lineage';
import type { ModelSchema } from '../model/model';

/** A file without a header has numbered columns, which mean what their place meant in training. */

export interface Alignment {
  /** In the new file's order. */
  names: string[];
  warning?: string;
}

type Recipe = Pick<ModelSchema, 'features' | 'label' | 'history'>;

export function isAddedByLoad(
  name: string,
  read: { rowNumber?: unknown; fileColumn?: unknown },
): boolean {
  return name === read.rowNumber || name === read.fileColumn;
}

function isNumbered(names: string[]): boolean {
  return names.length > 0 && names.every((name, position) => name === `column_${position + 1}`);
}

function listLoadedRoots(...lineages: Recipe['label'][]): LoadedLineage[] {
  const roots = findLineageRoots(...lineages.filter((lineage) => lineage !== undefined));
  return roots.filter((root) => root.kind === 'loaded');
}

/** The columns of each training file that had no header. */
function listHeaderlessLayouts({ features, history }: Recipe): string[][] {
  const roots = listLoadedRoots(features);
  if (!history) {
    const names = roots[0]?.read.names;
    return Array.isArray(names) && names.length > 0 ? [names.map(String)] : [];
  }
  return history.flatMap(({ from, added }) => {
    const ids = new Set(from === undefined ? added.map(([, id]) => id) : []);
    const own = roots.filter(({ id, parts = [] }) => [id, ...parts].some((each) => ids.has(each)));
    if (!own.some(({ read, reading }) => reading?.header === false || read.names)) return [];
    return [added.map(([name]) => name).filter((name) => !isAddedByLoad(name, own[0].read))];
  });
}

/** The columns that only the label comes from. */
export function listLabelColumns({ features, label }: Recipe): string[] {
  const needed = new Set(listLoadedRoots(features).map(({ name }) => name));
  return listLoadedRoots(label)
    .map(({ name }) => name)
    .filter((name) => !needed.has(name));
}

/** Format 1 does not say how wide the training file was. */
function warnOfUnknownLayout(recipe: Recipe): string | undefined {
  const findPlace = (name: string): number => Number(/^column_(\d+)$/.exec(name)?.[1]);
  const places = listLoadedRoots(recipe.features).map(({ name }) => findPlace(name));
  const label = listLabelColumns(recipe).find((name) => places.some((at) => at > findPlace(name)));
  return (
    label &&
    `The columns are taken by their place, with the label in "${label}". If this file lacks the label, they are shifted and the predictions are wrong.`
  );
}

/** What the columns of a new file were called in training, if neither file had a header. */
export function alignByPosition(header: string[], recipe: Recipe): Alignment | undefined {
  if (!isNumbered(header)) return undefined;
  const layouts = listHeaderlessLayouts(recipe);
  if (layouts.length === 0)
    return recipe.history ? undefined : { names: header, warning: warnOfUnknownLayout(recipe) };
  const whole = layouts.find((layout) => layout.length === header.length);
  if (whole) return { names: whole };
  const labels = listLabelColumns(recipe);
  for (const layout of layouts) {
    const names = layout.filter((name) => !labels.includes(name));
    if (names.length !== header.length) continue;
    if (names.every((name, position) => name === layout[position])) return { names };
    if (isNumbered(layout)) continue;
    const warning = `The file has no header and fewer columns than the training file, so it is taken to lack the label: its columns are read as ${formatNames(names)}.`;
    return { names, warning };
  }
  return fail(
    'shifted-columns',
    `The file has no header and ${pluralize(header.length, 'column')}, but the training file had ${layouts[0].length}, so the columns may be shifted. ` +
      `Give it the same columns, even if some are empty, or set its column names from ${formatNames(layouts[0])}.`,
  );
}
