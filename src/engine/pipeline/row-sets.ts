import type { Registry } from '../kit/definition';
import { hashValue } from '../table/hash';
import type { Link, PlanNode } from './plan';

/** The rows of one source that pass some nodes that choose rows. */
export interface RowSet {
  source: string;
  cuts: string[];
}

const FILTER = 'where ';
const KEEPS_ROWS = ['select', 'sort', 'class-weights'];

export function containsRows(outer: RowSet[], inner: RowSet): boolean {
  return outer.some(
    ({ source, cuts }) => source === inner.source && cuts.every((cut) => inner.cuts.includes(cut)),
  );
}

/** Whether one of two tables is certain to hold some of the other. */
export function areNested(a: RowSet[], b: RowSet[]): boolean {
  return a.some((part) => containsRows(b, part)) || b.some((part) => containsRows(a, part));
}

/** Whether each table passed a filter that the other did not, as two periods do. */
export function areFilteredApart(a: RowSet[], b: RowSet[]): boolean {
  const [first, second] = [a, b].map((parts) =>
    parts.flatMap(({ cuts }) => cuts.filter((cut) => cut.startsWith(FILTER))),
  );
  return first.some((cut) => !second.includes(cut)) && second.some((cut) => !first.includes(cut));
}

/** What the links alone say about the rows of each table, for checks and for Spark. */
export class RowSets {
  private readonly known = new Map<string, RowSet[]>();

  constructor(
    private readonly nodes: ReadonlyMap<string, PlanNode>,
    private readonly registry: Registry,
  ) {}

  get(link: Link): RowSet[] {
    const key = `${link.node}.${link.port}`;
    const sets = this.known.get(key) ?? this.compute(link);
    this.known.set(key, sets);
    return sets;
  }

  /** The nearest output, at or above the link, whose rows are not simply those of its input. */
  findOrigin(link: Link): Link {
    const node = this.nodes.get(link.node);
    const above = node && this.keepsRows(node) && findMainInput(node);
    return above ? this.findOrigin(above) : link;
  }

  haveSameRows(a: Link, b: Link): boolean {
    const [first, second] = [this.findOrigin(a), this.findOrigin(b)];
    return first.node === second.node && first.port === second.port;
  }

  private keepsRows({ type, bypass, inputs }: PlanNode): boolean {
    const scoresRows = 'model' in inputs && type !== 'explain';
    return (
      bypass || scoresRows || KEEPS_ROWS.includes(type) || Boolean(this.registry.find(type)?.step)
    );
  }

  private compute({ node: id, port }: Link): RowSet[] {
    const node = this.nodes.get(id);
    if (!node) return [];
    const { type, params, fingerprint, inputs } = node;
    const main = findMainInput(node);
    if (!main) {
      const file = node.files[0] && [node.files[0].path, params.sheet, params.table];
      return [{ source: file ? hashValue(file) : fingerprint, cuts: [] }];
    }
    if (this.keepsRows(node)) return this.get(main);
    if (type === 'append') {
      const parts = inputs.tables.flatMap((link) => this.get(link));
      return [...new Map(parts.map((part) => [JSON.stringify(part), part])).values()];
    }
    // The same filter on two branches keeps the same rows.
    const cut = type === 'filter' ? `${FILTER}${hashValue(params)}` : `${fingerprint}.${port}`;
    return this.get(main).map(({ source, cuts }) => ({ source, cuts: [...cuts, cut] }));
  }
}

/** The first table that a node takes. Any other one may be only looked up. */
function findMainInput({ inputs }: PlanNode): Link | undefined {
  return (inputs.table ?? inputs.left ?? inputs.tables)?.[0];
}
