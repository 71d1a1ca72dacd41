import type { ChainLink, RunContext } from '../../kit/definition';
import type { Model } from '../../recipe/model/model';
import { withSplitKeys, type SplitRule } from '../../table/split-keys';
import { refit } from '../../tuning/refit';

/** What compiling adds to the parameters of a node that refits on all rows. */
export interface RefitPlan {
  chain: ChainLink[];
  splitRule?: SplitRule;
}

/**
 * The refit keeps what the tested model chose. More rows could make another class the rarer one, or
 * an integer label a quantity.
 */
function keepChoices(link: ChainLink, model: Model, { registry }: RunContext): ChainLink {
  const { params: known, learner } = registry.get(link.type);
  const params = { ...link.params, ...learner?.refitParams?.(model.state) };
  if (known.task) params.task = model.task;
  if (known.positive && model.classes?.values.length === 2)
    params.positive = model.classes.values[1];
  return { ...link, params };
}

/** Trains the model and its steps again on the rows from before the split. */
export async function refitOnAllRows(
  tested: Model,
  { chain: written, splitRule = {} }: RefitPlan,
  context: RunContext,
): Promise<{ model: Model; rows: number }> {
  const all = withSplitKeys(context.inputs.table('all'), splitRule);
  const chain = tested.tunedChain ?? written;
  const trainer = keepChoices(chain[chain.length - 1], tested, context);
  const { model, problems } = await refit(chain.with(-1, trainer), all, {
    ...context,
    wantsView: false,
  });
  if (!model) throw new Error('The last node of the chain gave no model');
  for (const { code, message } of problems.filter(({ severity }) => severity === 'warning'))
    context.warn(code, `On all rows: ${message}`);
  return { model, rows: model.training?.rowCount ?? all.rowCount };
}
