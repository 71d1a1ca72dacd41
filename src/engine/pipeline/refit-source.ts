import { fail } from '../../shared/problems';
import type { ChainLink, Registry } from '../kit/definition';
import { hasError, listInputLinks, type Link, type PlanNode } from './plan';

type Planned = ReadonlyMap<string, PlanNode>;

export interface RefitSource {
  /** The nodes from the training rows to the model. */
  chain: ChainLink[];
  /** The training rows that the chain starts from, and the rows before they were split. */
  training: Link;
  all: Link;
}

function isBelowSplit(start: PlanNode, planned: Planned): boolean {
  const above = new Set([start]);
  for (const node of above) {
    if (node.type === 'split' && !node.bypass) return true;
    for (const link of listInputLinks(node)) above.add(planned.get(link.node) ?? start);
  }
  return false;
}

/** How to train the model of a link again without its Split. Undefined below a node with an error. */
export function findRefitSource(
  model: Link,
  planned: Planned,
  registry: Registry,
): RefitSource | undefined {
  const chain: ChainLink[] = [];
  let [link, training]: [Link, Link?] = [model];
  for (let node = planned.get(link.node); node; node = planned.get(link.node)) {
    if (hasError(node.problems)) return undefined;
    const { learner, inFolds, refitsChain, title } = registry.get(node.type);
    if (node.bypass || refitsChain) {
      link = (node.inputs.model ?? Object.values(node.inputs)[0])[0];
      continue;
    }
    if (node.type === 'split') training ??= link;
    else if (!training && (learner ?? inFolds))
      chain.unshift({ id: node.id, type: node.type, params: node.params });
    else if (chain.length === 0)
      fail('bad-parameter', `A model from ${title} cannot be trained again.`, { param: 'refit' });
    else if (training ?? !isBelowSplit(node, planned))
      return { chain, training: training ?? link, all: link };
    else {
      fail(
        'bad-parameter',
        `${title} ("${node.id}") lies between the split and the model, and cannot be repeated on all rows. Move it above the split.`,
        { param: 'refit' },
      );
    }
    link = node.inputs.table[0];
  }
  return undefined;
}
