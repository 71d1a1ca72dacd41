import { getHistory } from '../../table/history';
import {
  findFirstForm,
  getLineage,
  isRename,
  listAncestry,
  listForms,
  skipRenames,
} from '../../table/lineage';
import type { Field } from '../../table/types';
import { alignByPosition, isAddedByLoad, listLabelColumns } from './by-position';
import { isOnTheWay } from './known-columns';
import { FileEvidence, type NamedTable, type Verdict } from './named-tables';
import type { Matching, Reading } from './reading';
import type { Binding } from './recipe-graph';

/** A doubt about a binding, and the name that its column has in its file. */
export type Doubt = Verdict & Binding & { name: string };

/** The files behind a table's columns that training did not load, and what their names say. */
export class NewFiles {
  readonly warnings: Reading['warnings'] = [];
  private readonly headers = new Map<string | undefined, string[]>();
  private readonly evidence = new Map<string | undefined, FileEvidence>();
  private readonly aliases = new Map<string, string>();

  constructor(
    private readonly matching: Matching,
    /** The tables on the way to the model. */
    readonly tables: NamedTable[],
    columns: Field[],
  ) {
    this.findHeaders(columns);
  }

  /** What a numbered column was called in training. Other names stay. */
  translate(name: string): string {
    return this.aliases.get(name) ?? name;
  }

  /**
   * Where new files are joined and each has the names of another training file, it stands for that
   * file, whichever side of the join it is on. Returns the columns that this leaves open.
   */
  bindTwinFiles(columns: Field[]): Field[] {
    const loads = getHistory(this.matching.schema).filter(({ from }) => from === undefined);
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
      const record = twin && twin.columns.get(this.translate(root.name));
      if (!record) continue;
      for (const node of this.matching.graph.findById(record[1]))
        if (!this.matching.known.has(node.id))
          this.matching.known.set(node.id, { column, node, by: 'file' });
      this.matching.settled.add(column);
    }
    return columns.filter((column) => !this.matching.settled.has(column));
  }

  /** The names that each new file has, whatever was done to its table since. */
  private findHeaders(columns: Field[]): void {
    const { model } = this.matching.context;
    const roots = listAncestry(...columns.map(getLineage)).filter((each) => each.kind === 'loaded');
    const loads = getHistory(this.matching.schema).filter(({ from }) => from === undefined);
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

  getEvidence(column: Field): FileEvidence | undefined {
    const { model } = this.matching.context;
    const root = skipRenames(getLineage(column));
    const header = root.kind === 'loaded' ? this.headers.get(root.source) : undefined;
    if (root.kind !== 'loaded' || !header) return undefined;
    const evidence =
      this.evidence.get(root.source) ??
      new FileEvidence(
        header,
        this.tables,
        this.matching.graph,
        model ? listLabelColumns(model) : [],
      );
    this.evidence.set(root.source, evidence);
    return evidence;
  }

  /** The worst that the other names of its file say about a column of the reading. */
  judge({ bindings }: Reading): Doubt | undefined {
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
          !isOnTheWay({ ...first, lineage: first }, this.matching.context.model?.history))
      )
        return [];
      const loaded = skipRenames(own).name;
      const name = this.translate(loaded);
      const verdict = this.getEvidence(column)?.judge(name, node, isUsed);
      if (!verdict) return [];
      // The rename is of a loaded column, so it does not stand for one that a step made.
      const kind = by === 'steps' && first.kind !== 'loaded' ? 'refuted' : verdict.kind;
      return [{ ...binding, ...verdict, kind, name }];
    });
    return verdicts.find(({ kind }) => kind === 'refuted') ?? verdicts[0];
  }
}
