import { fail } from '../../shared/problems';
import { construct, sqlName, type Call, type Code, type Value } from '../codegen/python';
import { SQL_TYPES } from '../kit/spark-steps';
import type { Binding } from '../recipe/matching/recipe-graph';
import { getReading, listLackingMarkers } from '../recipe/replay/reread';
import { quoteSparkText } from '../sql/quote';
import { getLineage, skipRenames } from '../table/lineage';
import { matchesType } from '../table/schema';

/** A fitted stage of the script. It makes all its columns at once, from columns that it knows by name. */
export interface FittedStage {
  fitted: Code;
  order: number;
  /** The names of the columns that it makes. */
  makes: Set<string>;
}

/** A value of the recipe, and the name under which a stage reads or writes it. */
export interface Slot {
  key: string;
  name: string;
}

export interface Task extends Slot {
  stage: FittedStage;
  inputs: Slot[];
  /** Replaces the stage's own code, to make this column alone. */
  code?: Value;
}

function getConversionSql({ column, node }: Binding): string | undefined {
  const areNumeric = [column, node].every(({ type }) => matchesType(type, ['numeric']));
  const name = sqlName(column.name);
  const mismatch = `The model was trained with "${column.name}" as ${node.type}, but here it is ${column.type}`;
  if (node.type === 'boolean' && column.type === 'integer') return `${name} <> 0`;
  if (column.type === node.type || areNumeric) return undefined;
  if (node.type === 'text' && column.type !== 'vector') return `CAST(${name} AS STRING)`;
  if (node.type === 'timestamp' && column.type === 'date') return `CAST(${name} AS TIMESTAMP_NTZ)`;
  if (node.type === 'date' && column.type === 'timestamp') {
    const fault = quoteSparkText(`${mismatch}, with times of day. [wrong-type]`);
    const day = `CAST(${name} AS DATE)`;
    return `IF(${name} <> CAST(${day} AS TIMESTAMP_NTZ), raise_error(${fault}), ${day})`;
  }
  return fail('wrong-type', `${mismatch}. Set its type where the file is loaded.`);
}

/** The stages that read the supplied columns as the training file was read. */
export function buildConversionStages(bindings: Binding[]): Call[] {
  const byMarkers = new Map<string, { types: Map<string, string>; forms: Map<string, string> }>();
  const conversions = new Map<string, string>();
  for (const binding of bindings) {
    const { column, node } = binding;
    const wanted = skipRenames(node);
    const markers = listLackingMarkers(skipRenames(getLineage(column)), wanted);
    const isPlain = column.type !== 'index' && column.type !== 'vector';
    const parsed = node.type === 'index' || node.type === 'vector' ? 'text' : node.type;
    const isParsed = column.type === 'text' && parsed !== 'text';
    if (isPlain && (isParsed || markers.length > 0)) {
      const key = JSON.stringify(markers);
      const group = byMarkers.get(key) ?? { types: new Map(), forms: new Map() };
      byMarkers.set(key, group);
      group.types.set(column.name, SQL_TYPES[isParsed ? parsed : (column.type as typeof parsed)]);
      const { decimal, dateFormat } = getReading(wanted);
      const form = parsed === 'date' || parsed === 'timestamp' ? dateFormat : decimal;
      if (isParsed && form) group.forms.set(column.name, form);
    }
    const sql = isParsed ? undefined : getConversionSql(binding);
    if (sql) conversions.set(column.name, sql);
  }
  return [
    ...[...byMarkers].map(([markers, { types, forms }]) =>
      construct('ReadColumns', { types, missing: JSON.parse(markers) as string[], forms }),
    ),
    ...(conversions.size > 0 ? [construct('WithColumns', { columns: conversions })] : []),
  ];
}

/** Tasks in the order of their stages. Those of one stage run together if their names do not clash. */
function listBatches(tasks: Task[]): Task[][] {
  const batches: Task[][] = [];
  let pending = tasks.toSorted((a, b) => a.stage.order - b.stage.order);
  while (pending.length > 0) {
    const waiting = new Set(pending.map(({ key }) => key));
    const ready = pending.filter(({ inputs }) => !inputs.some(({ key }) => waiting.has(key)));
    const [first] = ready;
    const [read, written] = [new Map<string, string>(), new Set<string>()];
    const batch = new Set<Task>();
    for (const task of first.code ? [first] : ready) {
      const isApart = task !== first && (task.stage !== first.stage || task.code);
      const clashes = task.inputs.some(({ name, key }) => (read.get(name) ?? key) !== key);
      if (isApart || clashes || written.has(task.name)) continue;
      task.inputs.forEach(({ name, key }) => read.set(name, key));
      written.add(task.name);
      batch.add(task);
    }
    batches.push([...batch]);
    pending = pending.filter((task) => !batch.has(task));
  }
  return batches;
}

/**
 * Runs the tasks on a table with these `names`, where `places` says which column holds each value.
 * Columns are copied wherever a stage expects another name, or would overwrite one that is still needed.
 */
export function arrangeStages(
  tasks: Task[],
  results: Slot[],
  places: Map<string, string>,
  names: string[],
): Value[] {
  const present = new Set(names);
  const batches = listBatches(tasks);
  const lastUses = new Map<string, number>();
  batches.forEach((batch, position) =>
    batch.flatMap(({ inputs }) => inputs).forEach(({ key }) => lastUses.set(key, position)),
  );
  for (const { key } of results) lastUses.set(key, batches.length);
  const stages: Value[] = [];
  let kept = 0;

  function prepare(position: number, inputs: Slot[], outputs: Set<string>, made: string[]): void {
    const moved = inputs.filter(({ key, name }) => (places.get(key) ?? name) !== name);
    const columns = new Map(moved.map(({ key, name }) => [name, sqlName(places.get(key) ?? name)]));
    const overwritten = new Set([...columns.keys(), ...outputs]);
    for (const [key, place] of places) {
      if (!overwritten.has(place) || (lastUses.get(key) ?? -1) <= position) continue;
      columns.set(`_kept${kept}`, sqlName(place));
      places.set(key, `_kept${kept++}`);
    }
    // MLlib refuses to overwrite a column.
    const read = new Set(inputs.map(({ name }) => name));
    const drop = [...outputs].filter((name) => present.has(name) && !read.has(name));
    for (const name of drop) present.delete(name);
    for (const name of [...columns.keys(), ...made]) present.add(name);
    if (columns.size + drop.length === 0) return;
    const settings = {
      columns: columns.size > 0 ? columns : undefined,
      drop: drop.length > 0 ? drop : undefined,
    };
    stages.push(construct('WithColumns', settings));
  }

  batches.forEach((batch, position) => {
    const [{ stage, code }] = batch;
    const made = batch.map(({ name }) => name);
    const outputs = code ? new Set(made) : stage.makes;
    prepare(
      position,
      batch.flatMap(({ inputs }) => inputs),
      outputs,
      [...outputs],
    );
    stages.push(code ?? stage.fitted);
    for (const { key, name } of batch) places.set(key, name);
  });
  prepare(batches.length, results, new Set(), []);
  return stages;
}
