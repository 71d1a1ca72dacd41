import { fail } from '../../../shared/problems';
import {
  findFirstForm,
  getLineage,
  isRename,
  listAncestry,
  listForms,
  type Lineage,
} from '../../table/lineage';
import type { Field } from '../../table/types';
import { changesValues, findForm } from './known-columns';
import { failAsLacking, failAsNotReplayable, listLacking } from './match-failure';
import { describeTable, type NamedTable } from './named-tables';
import type { Doubt, NewFiles } from './new-files';
import { createReading, type Matching, type Reading } from './reading';
import type { Binding, Bindings } from './recipe-graph';

/**
 * How far along a column is, if steps changed it without changing its name: raw, as the table had
 * it, or raw even from before the user renamed it.
 */
type Stage = 'raw' | 'prepared' | 'unrenamed';

const MAX_READINGS = 4;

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

/** Matches the open columns by name against each table on the way to the model. */
export class TableMatcher {
  constructor(
    private readonly matching: Matching,
    private readonly files: NewFiles,
  ) {}

  private bindForm(column: Field, node: Lineage, stage: Stage): Binding | undefined {
    const found = findForm(getLineage(column), node);
    if (found?.by !== 'name') return found && { ...found, column };
    const forms = listForms(found.node);
    const isUserRename = (form: Lineage): boolean => isRename(form) && !form.isSuffixed;
    const first = (stage === 'raw' && forms.find(isUserRename)) || findFirstForm(node);
    const [later, earlier] = stage === 'prepared' ? [node, found.node] : [found.node, first];
    const other = stage === 'prepared' ? later : earlier;
    // A query's result is never raw, and where only names or gaps differ the form does not matter.
    const isOther = other.kind !== 'opaque' && changesValues(later, earlier, this.matching.context);
    return { column, node: isOther ? other : found.node, by: 'name' };
  }

  private bindTable(table: NamedTable, stage: Stage): Bindings {
    const available = new Map(this.matching.known);
    for (const [name, column] of this.matching.free) {
      for (const node of this.matching.graph.findById(table.columns.get(name)?.[1] ?? '')) {
        const binding = this.bindForm(column, node, stage);
        if (binding && !available.has(binding.node.id)) available.set(binding.node.id, binding);
      }
    }
    return available;
  }

  private listReadings(): Reading[] {
    const found = new Map<string, Reading>();
    const add = (table: NamedTable, stage: Stage): void => {
      const reading = createReading(this.matching, this.bindTable(table, stage));
      if (!reading) return;
      const key = JSON.stringify(
        [...reading.bindings].map(([id, { column }]) => [id, column.name]),
      );
      const isLater =
        stage === 'raw' &&
        [...found.values()].some(
          (other) => isLaterStage(reading, other) && !this.files.judge(other),
        );
      if (found.has(key) || isLater) return;
      const isNamed = [...reading.bindings.values()].some(({ by }) => by === 'name');
      found.set(key, {
        ...reading,
        table: isNamed ? table : undefined,
        isUnlikely: stage === 'unrenamed',
      });
    };
    const tables = this.files.tables.filter(
      ({ record }) => !record || record.added.some(([name]) => this.matching.free.has(name)),
    );
    // A single loaded table is named before all of them together.
    for (const table of [...tables.slice(1, 2), tables[0], ...tables.slice(2)]) add(table, 'raw');
    for (const evidence of new Set(
      [...this.matching.free.values()].map((column) => this.files.getEvidence(column)),
    )) {
      const prepared = evidence?.findPreparedTable();
      if (prepared) add(prepared, 'prepared');
    }
    for (const { table } of [...found.values()]) if (table) add(table, 'unrenamed');
    return [...found.values()];
  }

  match(): Reading[] {
    const judged = this.listReadings().map((reading) => ({
      reading,
      verdict: this.files.judge(reading),
    }));
    const likely = judged.filter(({ reading }) => !reading.isUnlikely);
    if (likely.length === 0) {
      const named = this.files.tables.map((table) =>
        listLacking(this.matching.graph, this.bindTable(table, 'raw'), table),
      );
      failAsLacking(
        [...named, listLacking(this.matching.graph, this.matching.known, undefined)],
        this.matching,
      );
    }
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

  private reportDoubt(reading: Reading, { kind, rival, name, node }: Doubt): void {
    const first = findFirstForm(node);
    if (first.kind === 'opaque' && !first.parts)
      failAsNotReplayable(name, first.step, this.matching.context);
    const other = `In ${describeTable(rival, this.matching.context)}, "${name}" is another column`;
    if (kind === 'doubtful') {
      const message = `"${name}" is taken as in ${describeTable(reading.table ?? this.files.tables[0], this.matching.context)}. ${other}: if it is that one, the predictions are wrong.`;
      reading.warnings.push({ code: 'matched-by-name', message });
      return;
    }
    const [lacking] = listLacking(this.matching.graph, this.bindTable(rival, 'raw'), rival) ?? [];
    const needed =
      lacking?.name ??
      this.matching.graph.nodes.findLast((each) => findFirstForm(each) === first)?.name;
    fail(
      'unknown-column',
      `The model needs ${needed === name ? `a column that was also called "${name}"` : `the column "${needed}"`}. ${other}, and this file is most like that table.`,
    );
  }
}
