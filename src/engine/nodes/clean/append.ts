import { ListPlus } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { call, method } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { defineNode, TABLE, type RunContext } from '../../kit/definition';
import { sparkCast } from '../../sql/expressions/spark';
import { checkTableBytes } from '../../table/buffers';
import type { ScalarData } from '../../table/columns';
import { LineageMerger } from '../../table/combined-lineage';
import { getLineage } from '../../table/lineage';
import { withAppendedOrigins } from '../../table/origins';
import { concatColumns, createMissingColumn, findWidestType } from '../../table/stack';
import type {
  Column,
  Field,
  Linked,
  Schema,
  SlotSource,
  Table,
  VectorData,
} from '../../table/types';
import { widen } from './widen';

/** Each name, in order of first appearance, with its column in each table that has it. */
function groupByName<T extends Field>(tables: { columns: T[] }[]): Map<string, (T | undefined)[]> {
  const named = new Map<string, (T | undefined)[]>();
  tables.forEach(({ columns }, position) => {
    for (const column of columns) {
      const parts = named.get(column.name) ?? tables.map(() => undefined);
      named.set(column.name, parts.with(position, column));
    }
  });
  return named;
}

function refuseVector(name: string): never {
  return fail(
    'wrong-type',
    `The vector "${name}" is not made the same way in every table. Append first, then encode and assemble.`,
  );
}

function mergeFields(
  name: string,
  parts: (Field | undefined)[],
  merger: LineageMerger,
  reporter: Reporter,
): Field {
  const present = parts.filter((part) => part !== undefined);
  const types = [...new Set(present.map(({ type }) => type))];
  const isVector = types.includes('vector');
  if (isVector && parts.some((part) => part?.type !== 'vector')) refuseVector(name);
  const widest = isVector ? 'vector' : findWidestType(types);
  if (!widest) {
    const message = `"${name}" is ${types.join(' in one table and ')} in another, so it becomes text.`;
    reporter.warn('mixed-types', `${message} Change its type before appending.`);
  }
  const type = widest ?? 'text';
  const lineage = merger.merge({ name, type }, 'append', present.map(getLineage));
  return { name, type, role: present[0].role, lineage };
}

function mergeSchemas(links: Linked<Schema>[], reporter: Reporter): Schema {
  const schemas = links.map(({ value }) => value);
  const named = [...groupByName(schemas)];
  const merger = new LineageMerger();
  links.forEach(({ from, value }, position) => {
    const lacking = named.filter(([, parts]) => !parts[position]).map(([name]) => name);
    if (lacking.length === 0 || value.open) return;
    reporter.warn(
      'unmatched-columns',
      `"${from}" lacks ${formatNames(lacking)}, so its rows get missing values there.`,
    );
  });
  return {
    columns: named.map(([name, parts]) => mergeFields(name, parts, merger, reporter)),
    label: schemas[0].label,
    open: schemas.some(({ open }) => open),
  };
}

function appendVectors(name: string, parts: VectorData[], length: number): VectorData {
  const layout = ({ slots, sources }: VectorData): string =>
    JSON.stringify([
      slots,
      sources.map((source) => (source.type === 'index' ? source.levels : null)),
    ]);
  if (new Set(parts.map(layout)).size > 1) refuseVector(name);
  const sources = parts[0].sources.map(({ name, lineage }, position) => {
    const own = parts.map((part) => part.sources[position]);
    const type = findWidestType(own.map((source) => source.type));
    return { ...concatColumns(own), type, name, lineage } as SlotSource;
  });
  return { type: 'vector', length, slots: parts[0].slots, sources };
}

async function appendScalars(
  { type }: Field,
  parts: (Column | undefined)[],
  tables: Table[],
  context: RunContext,
): Promise<ScalarData> {
  const pieces: ScalarData[] = [];
  for (const [position, part] of parts.entries()) {
    pieces.push(
      part
        ? await widen(part as Field & ScalarData, type, context)
        : createMissingColumn(type as ScalarData['type'], tables[position].rowCount),
    );
  }
  return concatColumns(pieces);
}

export const append = defineNode({
  type: 'append',
  category: 'clean',
  title: 'Append rows',
  help: 'Puts tables one below the other, matching their columns by name and widening their types.',
  icon: ListPlus,
  keywords: ['union', 'concatenate', 'stack'],
  inputs: [{ name: 'tables', kind: 'table', many: true }],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {},
  summary: () => 'Match columns by name',
  infer: (_params, context) => ({
    tables: { table: mergeSchemas(context.inputs.tables(), context) },
  }),

  async run(_params, context) {
    const links = context.inputs.tables();
    const tables = links.map(({ value }) => value);
    const schema = mergeSchemas(links, context);
    const rowCount = tables.reduce((sum, table) => sum + table.rowCount, 0);
    checkTableBytes(rowCount * schema.columns.length * 8, 'The appended table');
    const columns: Column[] = [];
    for (const [position, parts] of [...groupByName(tables).values()].entries()) {
      context.checkCancelled();
      const field = schema.columns[position];
      const data =
        field.type === 'vector'
          ? appendVectors(field.name, parts as VectorData[], rowCount)
          : await appendScalars(field, parts, tables, context);
      columns.push({ ...field, ...data });
    }
    const table = withAppendedOrigins({ ...schema, columns, rowCount }, tables);
    return { tables: { table }, headline: `${pluralize(tables.length, 'table')} appended` };
  },

  spark: {
    table(_params, { inputs, output }) {
      const types = new Map(output.tables?.table.columns.map(({ name, type }) => [name, type]));
      const parts = inputs.tables().map(({ value }) => {
        const casts = value.columns.flatMap((field) => {
          const type = types.get(field.name) ?? field.type;
          if (type === field.type) return [];
          if (field.type === 'index' || type === 'index' || type === 'vector') {
            unsupported(
              `On Spark the index "${field.name}" cannot become another type. Append first, then encode.`,
            );
          }
          return [[field.name, call('F.expr', sparkCast(field, type))] as const];
        });
        return casts.length > 0
          ? method(value.variable, 'withColumns', new Map(casts))
          : value.variable;
      });
      return call('append_rows', ...parts);
    },
  },
});
