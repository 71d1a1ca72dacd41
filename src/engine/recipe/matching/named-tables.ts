import type { ColumnRecord, History, TableRecord } from '../../table/history';
import { findFirstForm, listAncestry, type Lineage } from '../../table/lineage';
import type { RecipeContext } from '../model/contracts';
import type { RecipeGraph } from './recipe-graph';

/** A table on the way to a model: what each name meant in it. */
export interface NamedTable {
  /** Absent for the loaded tables taken side by side. */
  record?: TableRecord;
  columns: Map<string, ColumnRecord>;
  /** It comes after a node that put several tables together. */
  isJoined?: boolean;
}

const tableLists = new WeakMap<History, NamedTable[]>();

function isLoadedTable({ record }: NamedTable): boolean {
  return record !== undefined && record.from === undefined;
}

export function listNamedTables(history: History): NamedTable[] {
  const known = tableLists.get(history);
  if (known) return known;
  const byKey = new Map<string | undefined, NamedTable>();
  for (const record of history) {
    const columns = new Map(byKey.get(record.from)?.columns);
    for (const name of record.removed) columns.delete(name);
    for (const column of record.added) columns.set(column[0], column);
    byKey.set(record.key, {
      record,
      columns,
      isJoined: record.isJoined ?? byKey.get(record.from)?.isJoined,
    });
  }
  const tables = [...byKey.values()];
  tableLists.set(history, tables);
  return tables;
}

/** A key, or the left one of two namesakes, still has the name after a join. */
function findLastHolder(tables: NamedTable[], name: string): NamedTable | undefined {
  return tables.findLast(({ isJoined, columns }) => isJoined && columns.has(name));
}

/**
 * What a recipe starts from and the rest of the loaded columns, as one flat file would hold them. A
 * name that two of them have is left out, unless they were appended.
 */
export function combineLoadedTables(tables: NamedTable[], graph: RecipeGraph): NamedTable {
  const roots = graph.nodes.filter(({ kind }) => kind !== 'step');
  const loaded = tables.filter(isLoadedTable).flatMap(({ columns }) => [...columns.values()]);
  const columns = new Map<string, ColumnRecord>();
  const shared = new Set<string>();
  const findKey = (id: string): string => graph.findById(id).at(-1)?.id ?? id;
  for (const column of [...loaded, ...roots.map(({ name, id }): ColumnRecord => [name, id])]) {
    const [name, id] = column;
    const other = columns.get(name);
    if (!other) columns.set(name, column);
    else if (findKey(other[1]) !== findKey(id)) shared.add(name);
  }
  for (const name of shared) {
    columns.delete(name);
    const kept = findLastHolder(tables, name)?.columns.get(name);
    const first = kept && (kept[2] ?? kept[1]);
    if (first && loaded.some(([, id]) => id === first)) columns.set(name, [name, first]);
  }
  return { columns };
}

export function describeTable({ record }: NamedTable, { registry }: RecipeContext): string {
  if (!record) return 'the data as it was loaded';
  if (record.from !== undefined) return `the table after ${registry.get(record.step).title}`;
  return record.file ? `the training file "${record.file}"` : 'the table as it was loaded';
}

/**
 * The name meant something else in a table that the file is as much like ("doubtful"), or more like
 * ("refuted").
 */
export type Verdict = { kind: 'doubtful' | 'refuted'; rival: NamedTable };

/** Weighs what a name means in a new file by all the names that the file has. */
export class FileEvidence {
  private readonly overlaps: Map<NamedTable, number>;

  constructor(
    private readonly names: string[],
    private readonly tables: NamedTable[],
    private readonly graph: RecipeGraph,
    /** The columns that a file to score may lack. */
    private readonly labels: string[],
  ) {
    this.overlaps = new Map(
      tables.map((table) => [table, names.filter((name) => table.columns.has(name)).length]),
    );
  }

  private findClosest(tables: NamedTable[]): NamedTable[] {
    const count = (table: NamedTable): number => this.overlaps.get(table) ?? 0;
    const most = Math.max(...tables.map(count));
    return tables.filter((table) => count(table) === most);
  }

  private hasAllNames({ columns }: NamedTable): boolean {
    const names = new Set([...this.names, ...this.labels]);
    return [...columns.keys()].every((name) => names.has(name));
  }

  /** The one loaded table that has just the names of this file. */
  findTwin(): NamedTable | undefined {
    const twins = this.tables.filter(
      (table) =>
        isLoadedTable(table) &&
        this.overlaps.get(table) === this.names.length &&
        this.hasAllNames(table),
    );
    return twins.length === 1 ? twins[0] : undefined;
  }

  /** Where the file has a name that a step gave, the first table that it is most like. */
  findPreparedTable(): NamedTable | undefined {
    const loaded = this.tables.filter(isLoadedTable);
    const isMade = (name: string): boolean =>
      !loaded.some(({ columns }) => columns.has(name)) &&
      this.tables.some(({ columns }) => columns.has(name));
    if (!this.names.some(isMade)) return undefined;
    return this.findClosest(this.tables.filter(({ record }) => record))[0];
  }

  /** `isUsed` says whether a column of the recipe is taken from elsewhere in the scored table. */
  judge(name: string, node: Lineage, isUsed: (id: string) => boolean): Verdict | undefined {
    const first = findFirstForm(node);
    const own = [first.id, ...(first.parts ?? [])];
    for (const { columns } of first.parts ? this.tables : []) {
      const [, id = '', firstForm] = columns.get(first.name) ?? [];
      if (firstForm && own.includes(id)) own.push(firstForm);
    }
    const agrees = ({ columns }: NamedTable): boolean => {
      const [, id, firstForm = id] = columns.get(name) as ColumnRecord;
      const isMadeFromIt = (other: Lineage): boolean =>
        listAncestry(other).some((each) => each.id === node.id);
      return (
        own.includes(firstForm) || own.includes(id) || this.graph.findById(id).some(isMadeFromIt)
      );
    };
    const closest = this.findClosest(this.tables.filter(({ columns }) => columns.has(name)));
    const rivals = closest.filter((table) => !agrees(table));
    if (rivals.length === 0) return undefined;
    if (rivals.length === closest.length) return { kind: 'refuted', rival: rivals[0] };
    const holder = findLastHolder(this.tables, name);
    const keepsName =
      node.kind === 'loaded' &&
      closest.some((table) => isLoadedTable(table) && agrees(table)) &&
      holder &&
      agrees(holder);
    const rival = rivals.find((table) => {
      const [, id] = table.columns.get(name) as ColumnRecord;
      return isLoadedTable(table) && !isUsed(id);
    });
    if (!rival || keepsName) return undefined;
    return {
      kind: this.names.length > 1 && this.hasAllNames(rival) ? 'refuted' : 'doubtful',
      rival,
    };
  }
}
