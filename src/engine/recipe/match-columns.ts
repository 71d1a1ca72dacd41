import { fail, type Problem } from '../../shared/problems';
import { getHistory } from '../table/history';
import {
  findEarlierForm,
  findFirstForm,
  getLineage,
  isRename,
  listAncestry,
  listForms,
  skipRenames,
  type Lineage,
} from '../table/lineage';
import { lookUpColumn } from '../table/schema';
import type { Field, Schema } from '../table/types';
import { alignByPosition, isAddedByLoad, listLabelColumns } from './by-position';
import type { RecipeContext } from './contracts';
import {
  bindByIdentity,
  bindBySteps,
  changesValues,
  findForm,
  hasBorrowedName,
  isOnTheWay,
  isRefitted,
} from './known-columns';
import { failAsLacking, failAsNotReplayable, listLacking } from './match-failure';
import type { ModelSchema } from './model';
import {
  combineLoadedTables,
  describeTable,
  FileEvidence,
  listNamedTables,
  type NamedTable,
  type Verdict,
} from './named-tables';
import { RecipeGraph, type Binding, type Bindings, type Cover } from './recipe-graph';

/** One way in which a table's columns can stand for those of a recipe. */
export interface Reading extends Cover {
  /** The table on the way whose names were taken. Absent where no name was needed. */
  table?: NamedTable;
  /** It counts only if the values rule out the other readings. */
  isUnlikely?: boolean;
  /** Columns that have the name of one that is made again. */
  ignored: Omit<Binding, 'by'>[];
  warnings: Pick<Problem, 'code' | 'message'>[];
}

export interface MatchContext extends RecipeContext {
  /** Gives the tables on the way. Without them, names are matched one by one. */
  model?: Pick<ModelSchema, 'features' | 'label' | 'history'>;
  /** Says which of the columns that are there to make again, if their inputs are there too. */
  remakes?(binding: Binding): boolean;
}

/**
 * How far along a column is, if steps changed it without changing its name: raw, as the table had
 * it, or raw even from before the user renamed it.
 */
type Stage = 'raw' | 'prepared' | 'unrenamed';

const MAX_READINGS = 4;

class Matcher {
  private readonly graph: RecipeGraph;
  private known: Bindings;
  /** The columns whose place their lineage does not settle, by the name that they are matched by. */
  private readonly free = new Map<string, Field>();
  /** Columns of new files that stand for a loaded column, whether or not the recipe uses it. */
  private readonly settled = new Set<Field>();
  private readonly headers = new Map<string | undefined, string[]>();
  private readonly evidence = new Map<string | undefined, FileEvidence>();
  private readonly aliases = new Map<string, string>();
  private readonly warnings: Reading['warnings'] = [];
  private tables: NamedTable[] = [];

  constructor(
    wanted: Lineage[],
    private readonly schema: Schema,
    private readonly context: MatchContext,
  ) {
    this.graph = new RecipeGraph(wanted);
    this.known = bindByIdentity(this.graph, schema.columns);
  }

  match(): Reading[] {
    const { history } = this.context.model ?? {};
    const direct = this.read(this.known);
    const borrowed = [...this.known.values()].filter((binding) =>
      hasBorrowedName(binding, this.graph, history),
    );
    const isNew = ({ column }: Pick<Binding, 'column'>): boolean =>
      getLineage(column).kind === 'loaded';
    if (direct && !(history && direct.ignored.some(isNew))) {
      for (const { column, node } of borrowed.filter((each) => direct.bindings.has(each.node.id))) {
        const message = `The model's "${node.name}" is the column that is called "${column.name}" here.`;
        direct.warnings.push({ code: 'renamed-column', message });
      }
      return [direct];
    }
    for (const { node } of borrowed) this.known.delete(node.id);
    const tables = history && listNamedTables(history);
    if (tables) this.tables = [combineLoadedTables(tables, this.graph), ...tables];
    this.findFreeColumns();
    const readings = history ? this.readByTables() : this.readByNames();
    for (const reading of readings) reading.warnings.push(...this.warnings);
    return readings;
  }

  private read(available: Bindings, remakes?: MatchContext['remakes']): Reading | undefined {
    const cover = this.graph.cover(available, (binding) =>
      Boolean(binding.column.outOfFold || remakes?.(binding) || this.context.remakes?.(binding)),
    );
    if (!cover) return undefined;
    const used = new Set(
      [...cover.bindings.values(), ...this.known.values()].map(({ column }) => column),
    );
    const ignored = new Map<Field, Lineage>();
    for (const node of cover.replayed) {
      const column = lookUpColumn(this.schema, node.name);
      if (
        column &&
        !used.has(column) &&
        !this.settled.has(column) &&
        !isOnTheWay(column, this.context.model?.history)
      )
        ignored.set(column, node);
    }
    return {
      ...cover,
      ignored: [...ignored].map(([column, node]) => ({ column, node })),
      warnings: [],
    };
  }

  private findFreeColumns(): void {
    const { model } = this.context;
    const taken = new Set([...this.known.values()].map(({ column }) => column));
    const unknown = this.schema.columns.filter(
      (column) => !taken.has(column) && !isOnTheWay(column, model?.history),
    );
    this.findHeaders(unknown);
    const others = this.bindTwinFiles(unknown);
    for (const binding of bindBySteps(this.graph, others)) {
      if (this.known.has(binding.node.id)) continue;
      this.known.set(binding.node.id, binding);
      taken.add(binding.column);
    }
    for (const column of others) {
      const isRemade = this.graph
        .findByName(column.name)
        .some((node) => isRefitted(column, node) && !findEarlierForm(node));
      if (!taken.has(column) && !isRemade)
        this.free.set(this.aliases.get(column.name) ?? column.name, column);
    }
  }

  /**
   * Where new files are joined and each has the names of another training file, it stands for that
   * file, whichever side of the join it is on. Returns the columns that this leaves open.
   */
  private bindTwinFiles(columns: Field[]): Field[] {
    const loads = getHistory(this.schema).filter(({ from }) => from === undefined);
    const twins = new Map<string | undefined, NamedTable | undefined>();
    const loaded = columns.flatMap((column) => {
      const forms = listForms(getLineage(column));
      const root = forms.pop();
      if (
        root?.kind !== 'loaded' ||
        root.savedAfter ||
        !forms.every((form) => isRename(form) && form.isSuffixed)
      )
        return [];
      if (!twins.has(root.source)) twins.set(root.source, this.getEvidence(column)?.findTwin());
      return [{ column, root }];
    });
    const sources = loads.map(({ source }) => twins.get(source)?.record?.source ?? source);
    if (loads.length < 2 || new Set(sources).size < loads.length) return columns;
    for (const { column, root } of loaded) {
      const twin = loads.some(({ source }) => source === root.source) && twins.get(root.source);
      const record = twin && twin.columns.get(this.aliases.get(root.name) ?? root.name);
      if (!record) continue;
      for (const node of this.graph.findById(record[1]))
        if (!this.known.has(node.id)) this.known.set(node.id, { column, node, by: 'file' });
      this.settled.add(column);
    }
    return columns.filter((column) => !this.settled.has(column));
  }

  /** The names that each new file has, whatever was done to its table since. */
  private findHeaders(columns: Field[]): void {
    const { model } = this.context;
    const roots = listAncestry(...columns.map(getLineage)).filter((each) => each.kind === 'loaded');
    const loads = getHistory(this.schema).filter(({ from }) => from === undefined);
    for (const { source, read, reading } of roots) {
      if (
        this.headers.has(source) ||
        model?.history?.some((each) => source && each.source === source)
      )
        continue;
      const all =
        loads.find((load) => load.source === source)?.added.map(([name]) => name) ??
        roots.filter((root) => root.source === source).map(({ name }) => name);
      const header = all.filter((name) => !isAddedByLoad(name, read));
      const aligned =
        model && reading?.header === false ? alignByPosition(header, model) : undefined;
      aligned?.names.forEach((name, position) => this.aliases.set(header[position], name));
      if (aligned?.warning)
        this.warnings.push({ code: 'shifted-columns', message: aligned.warning });
      this.headers.set(source, aligned?.names ?? header);
    }
  }

  private getEvidence(column: Field): FileEvidence | undefined {
    const { model } = this.context;
    const root = skipRenames(getLineage(column));
    const header = root.kind === 'loaded' ? this.headers.get(root.source) : undefined;
    if (root.kind !== 'loaded' || !header) return undefined;
    const evidence =
      this.evidence.get(root.source) ??
      new FileEvidence(header, this.tables, this.graph, model ? listLabelColumns(model) : []);
    this.evidence.set(root.source, evidence);
    return evidence;
  }

  private bindForm(column: Field, node: Lineage, stage: Stage): Binding | undefined {
    const found = findForm(getLineage(column), node);
    if (found?.by !== 'name') return found && { ...found, column };
    const forms = listForms(found.node);
    const isUserRename = (form: Lineage): boolean => isRename(form) && !form.isSuffixed;
    const first = (stage === 'raw' && forms.find(isUserRename)) || findFirstForm(node);
    const [later, earlier] = stage === 'prepared' ? [node, found.node] : [found.node, first];
    const other = stage === 'prepared' ? later : earlier;
    // A query's result is never raw, and where only names or gaps differ the form does not matter.
    const isOther = other.kind !== 'opaque' && changesValues(later, earlier, this.context);
    return { column, node: isOther ? other : found.node, by: 'name' };
  }

  private bindTable(table: NamedTable, stage: Stage): Bindings {
    const available = new Map(this.known);
    for (const [name, column] of this.free) {
      for (const node of this.graph.findById(table.columns.get(name)?.[1] ?? '')) {
        const binding = this.bindForm(column, node, stage);
        if (binding && !available.has(binding.node.id)) available.set(binding.node.id, binding);
      }
    }
    return available;
  }

  /** The worst that the other names of its file say about a column of the reading. */
  private judge({ bindings }: Reading): (Verdict & Binding & { name: string }) | undefined {
    const isUsed = (id: string): boolean =>
      [...bindings.values()].some(({ node }) =>
        listForms(node).some((form) => form.id === id || form.parts?.includes(id)),
      );
    const verdicts = [...bindings.values()].flatMap((binding) => {
      const { column, node, by } = binding;
      const own = getLineage(column);
      // A name that the user gave says what the column is.
      const isJudged = by === 'name' ? own.kind === 'loaded' : by === 'steps' && isRename(own);
      const first = findFirstForm(node);
      // The right side of a join with the same source is in no table of its own.
      if (
        !isJudged ||
        (by === 'steps' &&
          first.kind === 'loaded' &&
          !isOnTheWay({ ...first, lineage: first }, this.context.model?.history))
      )
        return [];
      const loaded = skipRenames(own).name;
      const name = this.aliases.get(loaded) ?? loaded;
      const verdict = this.getEvidence(column)?.judge(name, node, isUsed);
      if (!verdict) return [];
      // The rename is of a loaded column, so it does not stand for one that a step made.
      const kind = by === 'steps' && first.kind !== 'loaded' ? 'refuted' : verdict.kind;
      return [{ ...binding, ...verdict, kind, name }];
    });
    return verdicts.find(({ kind }) => kind === 'refuted') ?? verdicts[0];
  }

  private listReadings(): Reading[] {
    const found = new Map<string, Reading>();
    const add = (table: NamedTable, stage: Stage): void => {
      const reading = this.read(this.bindTable(table, stage));
      if (!reading) return;
      const key = JSON.stringify(
        [...reading.bindings].map(([id, { column }]) => [id, column.name]),
      );
      const isLater =
        stage === 'raw' &&
        [...found.values()].some((other) => isLaterStage(reading, other) && !this.judge(other));
      if (found.has(key) || isLater) return;
      const isNamed = [...reading.bindings.values()].some(({ by }) => by === 'name');
      found.set(key, {
        ...reading,
        table: isNamed ? table : undefined,
        isUnlikely: stage === 'unrenamed',
      });
    };
    const tables = this.tables.filter(
      ({ record }) => !record || record.added.some(([name]) => this.free.has(name)),
    );
    // A single loaded table is named before all of them together.
    for (const table of [...tables.slice(1, 2), tables[0], ...tables.slice(2)]) add(table, 'raw');
    for (const evidence of new Set(
      [...this.free.values()].map((column) => this.getEvidence(column)),
    )) {
      const prepared = evidence?.findPreparedTable();
      if (prepared) add(prepared, 'prepared');
    }
    for (const { table } of [...found.values()]) if (table) add(table, 'unrenamed');
    return [...found.values()];
  }

  private readByTables(): Reading[] {
    const judged = this.listReadings().map((reading) => ({
      reading,
      verdict: this.judge(reading),
    }));
    const likely = judged.filter(({ reading }) => !reading.isUnlikely);
    if (likely.length === 0) this.failAsLacking(this.tables);
    const best =
      likely.find(({ verdict }) => !verdict) ??
      likely.find(({ verdict }) => verdict?.kind === 'doubtful') ??
      likely[0];
    const readings = judged.filter(({ verdict }) => verdict?.kind === best.verdict?.kind);
    for (const { reading, verdict } of readings) if (verdict) this.reportDoubt(reading, verdict);
    const all = readings.map(({ reading }) => this.dropAccountedFor(reading));
    // If nothing differs between rebuilding all and taking all, nothing differs in between.
    return all.length > MAX_READINGS ? [all[0], ...all.slice(1 - MAX_READINGS)] : all;
  }

  /** A raw file may hold a column that training replaced with another of the same name. */
  private dropAccountedFor(reading: Reading): Reading {
    const isRaw = (column: Field): boolean =>
      getLineage(column).kind === 'loaded' && reading.table?.columns.has(column.name) === true;
    return { ...reading, ignored: reading.ignored.filter(({ column }) => !isRaw(column)) };
  }

  private reportDoubt(
    reading: Reading,
    { kind, rival, name, node }: Verdict & Binding & { name: string },
  ): void {
    const first = findFirstForm(node);
    if (first.kind === 'opaque' && !first.parts)
      failAsNotReplayable(name, first.step, this.context);
    const other = `In ${describeTable(rival, this.context)}, "${name}" is another column`;
    if (kind === 'doubtful') {
      const message = `"${name}" is taken as in ${describeTable(reading.table ?? this.tables[0], this.context)}. ${other}: if it is that one, the predictions are wrong.`;
      reading.warnings.push({ code: 'matched-by-name', message });
      return;
    }
    const [lacking] = listLacking(this.graph, this.bindTable(rival, 'raw'), rival) ?? [];
    const needed =
      lacking?.name ?? this.graph.nodes.findLast((each) => findFirstForm(each) === first)?.name;
    fail(
      'unknown-column',
      `The model needs ${needed === name ? `a column that was also called "${name}"` : `the column "${needed}"`}. ${other}, and this file is most like that table.`,
    );
  }

  private failAsLacking(tables: (NamedTable | undefined)[], available = this.known): never {
    const options = [...tables, undefined].flatMap((table) => {
      const lacking = listLacking(
        this.graph,
        table ? this.bindTable(table, 'raw') : available,
        table,
      );
      return lacking?.length ? [lacking] : [];
    });
    const fewest = options.reduce((best, each) => (each.length < best.length ? each : best));
    return failAsLacking(fewest, this.graph, this.schema, this.context);
  }

  /** As in format 1: a column is made from its inputs if they are there, and else taken by name. */
  private readByNames(): Reading[] {
    const available = new Map(this.known);
    for (const [name, column] of this.free) {
      const forms = this.graph.findLastForms(name);
      const isRoot = (node: Lineage): boolean =>
        listForms(node).every((form) => !isRename(form)) && findFirstForm(node).kind !== 'step';
      const isShared = forms.filter(isRoot).length > 1;
      for (const node of forms.filter((form) => !isShared || !this.graph.isRenamed(form))) {
        const found = findForm(getLineage(column), node);
        if (found && !available.has(found.node.id))
          available.set(found.node.id, { ...found, column });
      }
    }
    const raw =
      this.read(available, ({ by }) => by === 'name') ?? this.failAsLacking([], available);
    // A renamed column may have had a namesake, which such a recipe does not record.
    const isSupplied = (binding: Binding): boolean =>
      isRename(binding.node) && raw.ignored.some(({ column }) => column === binding.column);
    const renamed = [...available.values()].some(isSupplied)
      ? this.read(available, (binding) => binding.by === 'name' && !isSupplied(binding))
      : undefined;
    return renamed ? [raw, renamed] : [raw];
  }
}

/** Whether `reading` takes the same columns as `other`, but for what later steps made of them. */
function isLaterStage(reading: Reading, other: Reading): boolean {
  const earlier = new Map(
    [...other.bindings.values()].map(({ column, node }) => [column, node.id]),
  );
  return [...reading.bindings.values()].every(
    ({ column, node, by }) =>
      by !== 'name' || listAncestry(node).some(({ id }) => id === earlier.get(column)),
  );
}

/**
 * The ways in which a table can give the wanted columns, the rawest first. Fails if there is none.
 * "Recipes" in docs/architecture.md has the rules.
 */
export function matchColumns(wanted: Lineage[], schema: Schema, context: MatchContext): Reading[] {
  return new Matcher(wanted, schema, context).match();
}
