import { fail, ProblemError, silentReporter } from '../../../shared/problems';
import { countMissing, getCodes, getNumbers, isNumeric } from '../../table/columns';
import { collectProfiles, type ColumnProfile } from '../../table/history';
import { computeLevels } from '../../table/levels';
import {
  findFirstForm,
  getLineage,
  listAncestry,
  listForms,
  skipRenames,
  type Lineage,
  type StepLineage,
} from '../../table/lineage';
import type { Column, ColumnData, Table } from '../../table/types';
import { fitsRange, type Compared } from '../drift/drift';
import { checkAppendedParts } from '../matching/appended-parts';
import { changesValues } from '../matching/known-columns';
import { matchColumns } from '../matching/match-columns';
import { describeTable } from '../matching/named-tables';
import type { MatchContext, Reading } from '../matching/reading';
import { failAsAmbiguous, reportIgnored, reportReading } from '../matching/reading-problems';
import { isEncoded, type Binding } from '../matching/recipe-graph';
import type { ApplyContext, ReplayContext } from '../model/contracts';
import { conformColumn } from './conform';
import { readAsInTraining } from './reread';

type Purpose = 'features' | 'label';

export interface Made {
  node: Lineage;
  column: Column;
  /** The table's own column, if it was taken from there. */
  supplied?: Column;
}

/** A file holds about 16 digits, and fewer where a spreadsheet wrote it. */
const TOLERANCE = 1e-9;

function haveSameValues(a: ColumnData, b: ColumnData): boolean {
  if (a.type === 'vector' || b.type === 'vector') {
    if (a.type !== 'vector' || b.type !== 'vector') return false;
    return a.sources.every((source, i) => b.sources[i] && haveSameValues(source, b.sources[i]));
  }
  if (isNumeric(a) && isNumeric(b)) {
    const other = getNumbers(b);
    return getNumbers(a).every(
      (value, row) =>
        Object.is(value, other[row]) ||
        Math.abs(value - other[row]) <= TOLERANCE * Math.max(Math.abs(value), TOLERANCE),
    );
  }
  const [own, other] = [computeLevels(a), computeLevels(b)];
  return own.codes.every((code, row) => own.values[code] === other.values[other.codes[row]]);
}

/** Whether `supplied` is `made` as an export writes it: with two or more decimals, or in 32 bits. */
function isRounded(supplied: ColumnData, made: ColumnData): boolean {
  if (supplied.type !== 'number' || made.type !== 'number') return false;
  const [given, exact] = [getNumbers(supplied), getNumbers(made)];
  const agrees = (isClose: (a: number, b: number) => boolean): boolean =>
    given.every((value, row) => Object.is(value, exact[row]) || isClose(value, exact[row]));
  const hasDecimals = (scale: number): boolean =>
    agrees((a, b) => Math.round(a * scale) / scale === a && Math.abs(a - b) * scale < 0.501);
  return (
    [1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9].some(hasDecimals) ||
    agrees((a, b) => Math.fround(a) === Math.fround(b))
  );
}

/** An index would turn a class that training lacked into another, so a label's is made again. */
export function remakesForLabel({ node }: Binding): boolean {
  return node.type === 'index';
}

/** Makes columns under one reading of the table. */
class Evaluation {
  private reread?: ReturnType<typeof readAsInTraining>;

  constructor(
    readonly reading: Reading,
    private readonly rowCount: number,
    private readonly context: ReplayContext,
    private readonly purpose: Purpose,
    private readonly made = new Map<string, Promise<Column>>(),
  ) {}

  column(node: Lineage, allowsText = false): Promise<Column> {
    const binding = this.reading.bindings.get(node.id);
    const key = binding && allowsText ? `${node.id} text` : node.id;
    const column =
      this.made.get(key) ??
      (binding ? this.take(binding, allowsText) : this.make(node as StepLineage));
    this.made.set(key, column);
    return column;
  }

  /** The column, if it has been made. */
  find(node: Lineage): Promise<Column> | undefined {
    return this.made.get(node.id) ?? this.made.get(`${node.id} text`);
  }

  /** The supplied columns that only repeat, rounded, what has been made from their inputs. */
  async listRoundedCopies(): Promise<Reading['ignored']> {
    const copies: Reading['ignored'] = [];
    for (const ignored of this.reading.ignored) {
      const made = await this.find(ignored.node);
      if (made && isRounded(ignored.column as Column, made)) copies.push(ignored);
    }
    return copies;
  }

  private async take({ column: field, node, by }: Binding, allowsText: boolean): Promise<Column> {
    this.reread ??= readAsInTraining(this.reading.bindings.values(), this.context);
    const given = (await this.reread).get(field) ?? (field as Column);
    const column = { ...given, name: node.name };
    const wanted = skipRenames(node);
    const isMadeHere = by !== 'name' && skipRenames(getLineage(field)).kind === 'step';
    if (isMadeHere && wanted.kind === 'step') return { ...column, lineage: node };
    return this.fillGaps(conformColumn(column, wanted, this.context, allowsText), node);
  }

  /** A column that is supplied under a later name still gets the gaps filled that training filled. */
  private async fillGaps(column: Column, node: Lineage): Promise<Column> {
    const fill = listForms(node).find(
      (form) => form.kind === 'step' && this.context.registry.get(form.step).step?.filledRows,
    );
    if (fill?.kind !== 'step' || fill.type !== node.type || countMissing(column) === 0)
      return column;
    if (changesValues(node, fill, this.context)) return column;
    return { ...(await this.apply(fill, [column])), name: node.name };
  }

  private async make(node: StepLineage): Promise<Column> {
    const readsText = this.context.registry.get(node.step).step?.readsText;
    const inputs: Column[] = [];
    for (const input of node.inputs) inputs.push(await this.column(input, readsText));
    return this.apply(node, inputs);
  }

  private async apply(lineage: StepLineage, inputs: Column[]): Promise<Column> {
    const { step, title } = this.context.registry.get(lineage.step);
    if (!step)
      fail('bad-model', `The model's recipe has a step, ${title}, that cannot be replayed.`);
    const isLabel = this.purpose === 'label';
    if (step.filledRows && isLabel) return inputs[0];
    const { warn, note, signal } = this.context;
    const context: ApplyContext = { warn, note, signal, rowCount: this.rowCount, isLabel };
    try {
      const data = await step.apply(lineage.state, inputs, context);
      return { ...data, name: lineage.name, lineage };
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      // The parameter and the fix belong to the node that was fitted, not to the one that scores.
      return fail(error.problem.code, error.problem.message);
    }
  }
}

async function catchProblem<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

/** Makes the columns that a model needs from whatever a table has, applying no step twice. */
export class Replay {
  private readonly made = new Map<string, Promise<Column>>();
  private readonly matching: MatchContext;
  private last?: Evaluation;
  private profiles?: Map<string, ColumnProfile>;

  /** Without the `model`, columns that are not from the same loads are matched one by one. */
  constructor(
    private readonly table: Table,
    private readonly context: ReplayContext,
    private readonly purpose: Purpose = 'features',
    model?: MatchContext['model'],
  ) {
    const remakes = purpose === 'label' ? remakesForLabel : undefined;
    this.matching = { registry: context.registry, model, remakes };
  }

  async column(lineage: Lineage): Promise<Column> {
    const { table, context, matching } = this;
    let readings = matchColumns([lineage], table, matching);
    const { model } = matching;
    // The label and the features must be read from the same table on the way.
    const isWithFeatures = this.purpose === 'label' && model && readings[0].table;
    if (isWithFeatures) readings = matchColumns([lineage, model.features], table, matching);
    const reading = await this.choose(readings, lineage);
    if (!isWithFeatures) checkAppendedParts(reading, matching);
    const reporting = { ...matching, warn: context.warn, note: context.note };
    if (!isWithFeatures) reportReading(reading, reporting);
    this.last = new Evaluation(reading, table.rowCount, context, this.purpose, this.made);
    const column = await this.last.column(lineage);
    for (const ignored of reading.ignored) {
      const made = await this.last.find(ignored.node);
      if (made && !this.agrees(ignored.column as Column, made)) reportIgnored(ignored, reporting);
    }
    return column;
  }

  /** The last column, which is `lineage`, and all that went into it, inputs first. */
  async listMade(lineage: Lineage): Promise<Made[]> {
    const made: Made[] = [];
    for (const node of listAncestry(lineage)) {
      const column = await this.last?.find(node);
      const supplied = this.last?.reading.bindings.get(node.id)?.column as Column | undefined;
      if (column) made.push({ node, column, supplied });
    }
    return made;
  }

  /** Whether the last column was made from the same loads as in training. */
  get isSameSource(): boolean {
    return [...(this.last?.reading.bindings.values() ?? [])].every(({ by }) => by === 'identity');
  }

  /** The supplied columns behind the last one, in each form of which training has a profile. */
  async listProfiled(): Promise<Compared[]> {
    const { last } = this;
    if (!last) return [];
    const bindings = [...last.reading.bindings.values()];
    const names = new Map(
      bindings.map(({ node, column }) => [findFirstForm(node).id, column.name]),
    );
    const compared = new Map<string, Compared>();
    for (const node of [...bindings.map((binding) => binding.node), ...last.reading.replayed]) {
      const [key, name] = [skipRenames(node).id, names.get(findFirstForm(node).id)];
      const [profile, column] = [this.findProfile(node), await last.find(node)];
      if (profile && column && name !== undefined && !compared.has(key))
        compared.set(key, { key, profile, column: { ...column, name } });
    }
    return [...compared.values()];
  }

  private findProfile(node: Lineage): ColumnProfile | undefined {
    this.profiles ??= collectProfiles(this.matching.model?.history ?? []);
    return this.profiles.get(skipRenames(node).id);
  }

  private agrees(supplied: Column, made: Column): boolean {
    if (supplied.type === 'vector') return false;
    const isCodes = made.type === 'index' && !isEncoded(supplied);
    const values = isCodes ? Float64Array.from(getCodes(made)) : undefined;
    return haveSameValues(supplied, values ? { type: 'number', values } : made);
  }

  /** Whether a column's values lie outside its training range, but within that of another form. */
  private isRuledOut(reading: Reading, readings: Reading[]): boolean {
    const fits = ({ column, node }: Binding): boolean | undefined =>
      fitsRange(column, this.findProfile(node));
    const own = new Map([...reading.bindings.values()].map((binding) => [binding.column, binding]));
    return readings.some((other) =>
      [...other.bindings.values()].some((rival) => {
        const binding = own.get(rival.column);
        if (!binding || binding.node === rival.node) return false;
        const isSameColumn = findFirstForm(binding.node).id === findFirstForm(rival.node).id;
        return isSameColumn && fits(binding) === false && fits(rival) === true;
      }),
    );
  }

  private async choose(all: Reading[], wanted: Lineage): Promise<Reading> {
    if (all.length === 1 || this.context.assumesRaw) return all[0];
    const isLikely = ({ isUnlikely }: Reading): boolean => !isUnlikely;
    const possible = all.filter((reading) => !this.isRuledOut(reading, all));
    const [readings] = [possible.filter(isLikely), possible, all.filter(isLikely)].filter(
      (list) => list.length > 0,
    );
    const chosen = await this.requireAgreement(readings, wanted);
    const other = all.filter(isLikely).find((reading) => !readings.includes(reading));
    if (!other || !chosen.table) return chosen;
    const judged = [...chosen.bindings.values()].find(({ node }) => !other.bindings.has(node.id));
    const isRaw = judged && !changesValues(judged.node, findFirstForm(judged.node), this.context);
    const form = isRaw ? 'raw' : `prepared, as in ${describeTable(chosen.table, this.context)}`;
    const message = `Its name does not say whether "${judged?.column.name}" is raw or prepared. By the range of its values it is taken as ${form}.`;
    return { ...chosen, warnings: [...chosen.warnings, { code: 'matched-by-name', message }] };
  }

  /** A reading that cannot be carried out, as with text for a number, is no rival. */
  private async requireAgreement(readings: Reading[], wanted: Lineage): Promise<Reading> {
    if (readings.length === 1) return readings[0];
    const quiet = { ...this.context, ...silentReporter };
    let first: { reading: Reading; column: Column } | undefined;
    let copies: Reading['ignored'] = [];
    for (const reading of readings) {
      if (copies.some(({ column, node }) => reading.bindings.get(node.id)?.column === column))
        continue;
      const evaluation = new Evaluation(reading, this.table.rowCount, quiet, this.purpose);
      const column = await catchProblem(evaluation.column(wanted));
      if (column && first && !haveSameValues(first.column, column))
        failAsAmbiguous([first.reading, reading], 'the predictions would differ', this.context);
      if (first || !column) continue;
      first = { reading, column };
      copies = await evaluation.listRoundedCopies();
    }
    return first?.reading ?? readings[0];
  }
}
