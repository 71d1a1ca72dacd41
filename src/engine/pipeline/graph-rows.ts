import type { Inferred, Registry } from '../kit/definition';
import { countMarkedRows, listOwnSources, listSources, markRows } from '../table/row-ids';
import type { Schema, SourceRows, Table } from '../table/types';
import { listInputLinks, type Link, type Plan, type PlanNode } from './plan';
import { areNested, containsRows, RowSets } from './row-sets';

/** Rows that are set aside from other rows: by a Split, or by an evaluator and its model. */
export interface Test {
  node: PlanNode;
  /** The nodes whose learning reaches the model, or the Split. */
  above: ReadonlySet<string>;
  training: Link;
  test: Link;
  /** The node that gives the model, unless this is a Split. */
  model?: string;
}

interface Leaked {
  count: number;
  /** What the learned table is to the test rows. It is `lost` where no row ids connect the two. */
  relation: 'own' | 'lookup' | 'lost' | 'unknown';
}

/** Below this share of the test rows, a looked-up table is one that new rows would meet too. */
const MIN_SHARE_OF_LOOKUPS = 0.25;

/** Tells which rows two tables of a plan share: by their row ids after a run, else by the links. */
export class GraphRows {
  readonly nodes: ReadonlyMap<string, PlanNode>;
  readonly sets: RowSets;

  constructor(
    plan: Plan,
    registry: Registry,
    private readonly getOutput: (id: string) => Inferred | undefined,
  ) {
    this.nodes = new Map(plan.nodes.map((node) => [node.id, node]));
    this.sets = new RowSets(this.nodes, registry);
  }

  getSchema(link: Link | undefined): Schema | undefined {
    return link && this.getOutput(link.node)?.tables?.[link.port];
  }

  /** The ids of the node and of all above it. */
  listAbove(id: string, follows: (link: Link) => boolean = () => true): Set<string> {
    const found = new Set([id]);
    for (const each of found) {
      const links = listInputLinks(this.nodes.get(each) ?? { inputs: {} });
      for (const link of links.filter(follows)) found.add(link.node);
    }
    return found;
  }

  listTests(node: PlanNode): Test[] {
    const { id, type, bypass, inputs } = node;
    if (bypass || !inputs.table) return [];
    if (type === 'split') {
      const [training, test] = ['train', 'test'].map((port) => ({ node: id, port }));
      return [{ node, above: this.listAbove(id), training, test }];
    }
    if (type === 'predict') return [];
    return (inputs.model ?? inputs.models ?? []).flatMap(({ node: model }) => {
      const training = this.findTrainingLink(model);
      return training
        ? [{ node, above: this.listAbove(model), training, test: inputs.table[0], model }]
        : [];
    });
  }

  /** Whether the links show that `learned` holds rows that the test sets aside. */
  showsLeak(learned: Link, { training, test }: Test): boolean {
    const [seen, trained] = [this.sets.get(learned), this.sets.get(training)];
    return this.sets
      .get(test)
      .some((part) => containsRows(seen, part) && !areNested(trained, [part]));
  }

  /** How many test rows come from rows of `learned` that the model was not trained on anyway. */
  countLeaked(learned: Link, test: Test): Leaked {
    const [seen, trained, tested] = [learned, test.training, test.test].map((link) =>
      this.getTable(link),
    );
    if (!seen || !trained || !tested) return { count: 0, relation: 'unknown' };
    const marks = markRows(seen.rowCount, listOwnSources(seen));
    const known = markRows(trained.rowCount, listSources(trained));
    const own = listOwnSources(tested);
    const lookups = listSources(tested).filter(({ isLookup }) => isLookup);
    const direct = countMarkedRows(tested.rowCount, own, marks, test.model ? known : undefined);
    const indirect = countMarkedRows(tested.rowCount, lookups, marks, known);
    const isAmong = (sources: SourceRows[]): boolean =>
      sources.some(({ source }) => marks.has(source));
    return {
      count: Math.max(direct, indirect >= MIN_SHARE_OF_LOOKUPS * tested.rowCount ? indirect : 0),
      relation: isAmong(own) ? 'own' : isAmong(lookups) ? 'lookup' : 'lost',
    };
  }

  /** Whether some rows of `table` are, or were made from, rows of `other`. */
  sharesRows(table: Link, other: Link): boolean {
    const [a, b] = [this.getTable(table), this.getTable(other)];
    if (a && b) {
      const marks = markRows(b.rowCount, listOwnSources(b));
      if (countMarkedRows(a.rowCount, listOwnSources(a), marks) > 0) return true;
    }
    return areNested(this.sets.get(table), this.sets.get(other));
  }

  /** Whether most rows of a join's result have one source row on both sides. Only a run can tell. */
  joinsRowsToThemselves(output: Link): boolean {
    const [main, ...others] = listSources(this.getTable(output) ?? {});
    return others.some(({ source, rows }) => {
      if (source !== main.source || !rows) return false;
      return rows.filter((row, i) => row === main.rows?.[i]).length * 2 > rows.length;
    });
  }

  private getTable(link: Link): Table | undefined {
    const schema = this.getSchema(link);
    return schema && 'rowCount' in schema ? (schema as Table) : undefined;
  }

  private findTrainingLink(id: string): Link | undefined {
    const { table, model } = this.nodes.get(id)?.inputs ?? {};
    return table?.[0] ?? (model && this.findTrainingLink(model[0].node));
  }
}
