import type { Fix, Problem } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { Inferred, Registry } from '../kit/definition';
import { getColumnNames } from '../table/schema';
import type { SplitKeys } from '../table/types';
import { GraphRows, type Test } from './graph-rows';
import { reviewLabelAdvice } from './label-rows';
import { findMovableChain } from './movable';
import { hasError, listInputLinks, type Link, type Plan, type PlanNode } from './plan';
import { areNested } from './row-sets';

/** A test whose two sides are not known to share rows, with the outputs that cut them. */
export interface UnsharedTest {
  model: string;
  links: [training: Link, test: Link];
  split?: SplitKeys;
}

const warn = (code: Problem['code'], message: string, fix?: Fix): Problem => ({
  code,
  severity: 'warning',
  message,
  fix,
});

/**
 * Finds nodes that learn from rows that they should not see. It follows the rows where the outputs
 * are tables, and the links where they are only schemas.
 */
export class GraphAdvice {
  private readonly rows: GraphRows;
  private tests?: Test[];

  /** With `isCautious` no run will count the rows, so a leak that the links leave open is reported. */
  constructor(
    private readonly plan: Plan,
    private readonly registry: Registry,
    private readonly getOutput: (id: string) => Inferred | undefined,
    private readonly isCautious = false,
  ) {
    this.rows = new GraphRows(plan, registry, getOutput);
  }

  /** The node's own problems, with those that only the graph shows. */
  review(node: PlanNode, own: Problem[]): Problem[] {
    const output = this.getOutput(node.id);
    if (node.bypass || hasError(node.problems) || !output) return own;
    const model = node.inputs.table && output.model;
    return [
      ...(model ? reviewLabelAdvice(node, model, own, this.rows, this.isCautious) : own),
      ...this.findFittedBeforeSplit(node),
      ...this.findHiddenLeaks(node),
      ...this.findNotRefitted(node),
    ];
  }

  /** What a run would find by counting rows, where the links show it already. */
  predictProblems(node: PlanNode): Problem[] {
    if (!node.type.startsWith('evaluate-') || node.type === 'evaluate-clusters') return [];
    const trainer = this.rows.nodes.get(node.inputs.model?.[0].node);
    const trained = (trainer?.inputs.top ?? trainer?.inputs.table)?.[0];
    const tested = node.inputs.table?.[0];
    if (!trained || !tested || !this.rows.sets.haveSameRows(trained, tested)) return [];
    const message =
      'These are the rows that the model was trained on, so the scores are too optimistic.';
    return [{ code: 'evaluated-on-training-rows', severity: 'note', message }];
  }

  /** For an evaluator on Spark: the tables whose values are still to be compared. */
  listUnsharedTests(node: PlanNode): UnsharedTest[] {
    const { sets, nodes } = this.rows;
    return this.rows.listTests(node).flatMap(({ model, training, test }) => {
      if (model === undefined || areNested(sets.get(training), sets.get(test))) return [];
      const links: UnsharedTest['links'] = [sets.findOrigin(training), sets.findOrigin(test)];
      const cut = nodes.get(links[1].node);
      const schema = cut?.type === 'split' ? this.rows.getSchema(links[1]) : undefined;
      if (!cut || !schema) return [{ model, links }];
      if (this.rows.listAbove(training.node).has(cut.id))
        links[0] = { node: cut.id, port: 'train' };
      const name = cut.params.groupBy as string | undefined;
      const group = name === undefined ? undefined : { name, codes: new Int32Array(0) };
      return [{ model, links, split: { columns: getColumnNames(schema), group } }];
    });
  }

  /** The rows that the node learns from, if it learns. */
  private findLearnedRows(node: PlanNode | undefined): Link | undefined {
    const link = node?.inputs.table?.[0];
    const schema = this.rows.getSchema(link);
    if (!node || !schema || node.bypass || hasError(node.problems)) return undefined;
    return this.registry.get(node.type).learns(node.params, schema) ? link : undefined;
  }

  private learnsFromTest(node: PlanNode, learned: Link, test: Test): boolean {
    if (!test.above.has(node.id) || this.rows.sets.haveSameRows(learned, test.training))
      return false;
    const { count, relation } = this.rows.countLeaked(learned, test);
    if (count > 0 || relation === 'lookup') return count > 0;
    if (this.rows.showsLeak(learned, test)) return true;
    // The right table of a join may hold the tested rows, or only be looked up.
    if (test.model !== undefined || !(this.isCautious || relation === 'lost')) return false;
    return this.rows.listAbove(test.node.id, ({ port }) => port !== 'model').has(node.id);
  }

  private findFittedBeforeSplit(node: PlanNode): Problem[] {
    const learned = this.findLearnedRows(node);
    if (!learned) return [];
    this.tests ??= this.plan.nodes.flatMap((each) => this.rows.listTests(each));
    const test = this.tests.find((each) => this.learnsFromTest(node, learned, each));
    if (!test) return [];
    const isModel = this.registry.get(node.type).learner !== undefined;
    const advice = isModel ? 'Train it on the training rows only.' : 'Move it after the split.';
    const message = `This ${isModel ? 'model' : 'step'} learns from rows that "${test.node.id}" later uses for testing, so the test is not fair. ${advice}`;
    return [warn('fitted-before-split', message, this.createMoveFix(node, test))];
  }

  private createMoveFix(node: PlanNode, test: Test): Fix | undefined {
    const { nodes, sets } = this.rows;
    const findInput = (each: PlanNode): PlanNode | undefined =>
      nodes.get(each.inputs.table?.[0].node);
    let cuts = [test.node];
    if (test.model !== undefined) {
      const tested = nodes.get(sets.findOrigin(test.test).node);
      const trained = [...test.above]
        .map((id) => nodes.get(id))
        .find((each) => each?.type === 'filter' && tested && findInput(each) === findInput(tested));
      if (!trained || tested?.type !== 'filter') return undefined;
      cuts = [trained, tested];
    }
    if (!findMovableChain(node, cuts[0], findInput, this.registry)) return undefined;
    // The cut must not need a column that the moved steps make.
    const [before, after] = [node, cuts[0]].map(
      ({ inputs }) => this.rows.getSchema(inputs.table[0])?.columns.map(({ name }) => name) ?? [],
    );
    const needs = (name: string): boolean =>
      cuts.some(({ params }) =>
        Object.values(params).some((value) => String(value).includes(name)),
      );
    if (after.some((name) => !before.includes(name) && needs(name))) return undefined;
    if (cuts.length === 1) return { kind: 'move-after-split', label: 'Move it after the split' };
    return {
      kind: 'move-after-split',
      label: `Move it after "${cuts[0].id}"`,
      filters: [cuts[0].id, cuts[1].id],
    };
  }

  /** A check cannot see these leaks, so the evaluator tells of them for as long as its result holds. */
  private findHiddenLeaks(node: PlanNode): Problem[] {
    const found = new Map<string, Problem>();
    for (const test of this.rows.listTests(node)) {
      for (const id of test.model === undefined ? [] : test.above) {
        const learned = this.findLearnedRows(this.rows.nodes.get(id));
        if (!learned || this.rows.sets.haveSameRows(learned, test.training)) continue;
        if (this.rows.showsLeak(learned, test)) continue;
        const { count } = this.rows.countLeaked(learned, test);
        if (count === 0) continue;
        const message = `"${id}" learned from ${pluralize(count, 'row')} that ${count === 1 ? 'is' : 'are'} tested here, so these scores are too optimistic. Give it the training rows only.`;
        found.set(id, warn('learned-from-test-rows', message));
      }
    }
    return [...found.values()];
  }

  /** Tune finds the fitted steps above its folds in the recipe. Resampling and models are not in it. */
  private findNotRefitted(tune: PlanNode): Problem[] {
    const top = tune.inputs.top?.[0];
    if (!top) return [];
    return [...this.rows.listAbove(top.node)].flatMap((id) => {
      const node = this.rows.nodes.get(id);
      const learned = this.findLearnedRows(node);
      if (!node || !learned) return [];
      const isModel = this.registry.get(node.type).learner !== undefined;
      if ((!isModel && node.type !== 'resample') || !this.rows.sharesRows(top, learned)) return [];
      if (isModel) {
        const message = `"${id}" learned from the rows of every fold, so the scores are too optimistic. Train it on other rows than these.`;
        return [warn('not-refitted', message)];
      }
      const message = `"${id}" resamples above "${top.node}", where the folds are cut. Each fold is then scored on resampled rows, which may be copies of its training rows. Move it after that node.`;
      const isDirect = listInputLinks(this.rows.nodes.get(top.node) ?? { inputs: {} }).some(
        (link) => link.node === id,
      );
      const canMove = isDirect && this.rows.nodes.get(top.node)?.type === 'join';
      const fix: Fix = {
        kind: 'move-node',
        label: `Move "${id}" after "${top.node}"`,
        node: id,
        after: top.node,
      };
      return [warn('not-refitted', message, canMove ? fix : undefined)];
    });
  }
}
