import { hashValue } from '../../table/hash';
import { computeChecksum, storedModel, type StoredColumn, type StoredModel } from './model-schema';

function computeFormat1Checksum(model: StoredModel): string {
  const { algorithm, task, classes, slots, recipe, features, label, state } = model;
  const steps = recipe.map((column) =>
    column.kind === 'step'
      ? [column.type, column.step, column.inputs, column.state]
      : [column.type, column.name],
  );
  const { type, values, levels } = classes ?? {};
  return hashValue([algorithm, task, type, values, levels, slots, steps, features, label, state]);
}

function listInputs(column: StoredColumn | undefined): number[] {
  return column?.kind === 'step' ? column.inputs : [];
}

/** The position of what a column was when it got its name. */
function findNamed(recipe: StoredColumn[], position: number): number {
  const earlier = listInputs(recipe[position]).find(
    (input) => input < position && recipe[input].name === recipe[position].name,
  );
  return earlier === undefined ? position : findNamed(recipe, earlier);
}

/**
 * Format 1 took two loaded columns of one name for the same. That shows where a step reads a column
 * under its old name together with what was made of it after a rename.
 */
function findRenamedNamesakes(recipe: StoredColumn[]): Set<number> {
  const found = new Set<number>();
  const renamesBehind: number[][] = [];
  for (const [position, column] of recipe.entries()) {
    const inputs = listInputs(column).filter((input) => input < position);
    const renames = [...new Set(inputs.flatMap((input) => renamesBehind[input]))];
    const read = new Set(inputs.map((input) => findNamed(recipe, input)));
    for (const rename of renames) {
      const old = findNamed(recipe, listInputs(recipe[rename])[0]);
      if (read.has(old) && recipe[old].kind === 'loaded') found.add(rename);
    }
    const isRename = column.kind === 'step' && column.step === 'rename' && inputs.length === 1;
    renamesBehind.push(isRename ? [...renames, position] : renames);
  }
  return found;
}

/** Gives each such rename a root of its own. */
function separateNamesakes(model: StoredModel): Pick<StoredModel, 'recipe' | 'features' | 'label'> {
  const namesakes = findRenamedNamesakes(model.recipe);
  const recipe: StoredColumn[] = [];
  const moved: number[] = [];
  const move = (position: number): number => moved[position] ?? Number.MAX_SAFE_INTEGER;
  const copy = (position: number, source: string): number => {
    const column = model.recipe[position];
    if (column.kind !== 'step') return recipe.push({ ...column, source }) - 1;
    const inputs = column.inputs.map((input) =>
      input < position && model.recipe[input].name === column.name
        ? copy(input, source)
        : move(input),
    );
    return recipe.push({ ...column, inputs }) - 1;
  };
  for (const [position, column] of model.recipe.entries()) {
    const inputs = listInputs(column).map((input) =>
      namesakes.has(position) ? copy(input, `renamed to ${column.name}`) : move(input),
    );
    moved.push(recipe.push(column.kind === 'step' ? { ...column, inputs } : column) - 1);
  }
  const { features, label } = model;
  return { recipe, features: move(features), label: label === undefined ? undefined : move(label) };
}

/** Format 1 has no sources, tables or profiles. A damaged file is left for the reader to refuse. */
export function migrateFormat1(stored: Record<string, unknown>): Record<string, unknown> {
  const { data } = storedModel.safeParse(stored);
  if (!data || data.checksum !== computeFormat1Checksum(data)) return stored;
  const migrated = { ...stored, ...separateNamesakes(data) };
  return { ...migrated, checksum: computeChecksum(migrated) };
}
