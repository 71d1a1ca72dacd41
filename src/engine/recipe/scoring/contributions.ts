import { fail, silentReporter } from '../../../shared/problems';
import type { Decomposition, SumScale } from '../../learn/shapley/decomposition';
import {
  computeShapleyValues,
  computeTermMeans,
  hasTerms,
  type ShapleyValues,
} from '../../learn/shapley/values';
import { checkTableBytes } from '../../table/buffers';
import type { Design } from '../../table/design';
import { takeColumnRows } from '../../table/select-rows';
import type { Table, VectorData } from '../../table/types';
import { buildDesign } from '../../table/vector';
import { classNames } from '../model/actual-classes';
import type { RecipeContext, ReplayContext } from '../model/contracts';
import { formatTransformed } from '../model/label-transform';
import type { Model } from '../model/model';
import { Replay } from '../replay/replay';
import { findPlayers, type ColumnPlayers } from './players';
import { predictClasses, scoreVector } from './score';

const MAX_AVERAGED_ROWS = 50_000;
/** Its multiples spread evenly over a table without falling in step with any pattern in it. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

export interface Contributions {
  players: ColumnPlayers;
  /** One for a quantity or the positive of two classes, and else one for each class. */
  outputs: (ShapleyValues & { units: string })[];
  /** The output that explains a row: that of its predicted class, where there are several. */
  chooseOutput(row: number): Contributions['outputs'][number];
  /** See `Learner.score`. */
  scores: Float64Array[];
}

export function decompose(
  model: Model,
  design: Design,
  { registry }: RecipeContext,
): Decomposition {
  const { learner, title } = registry.get(model.algorithm);
  if (!learner) fail('bad-model', `${title} is not a kind of model.`);
  if ('refusal' in learner.decompose) fail('wrong-model', learner.decompose.refusal);
  return learner.decompose(model.state, design);
}

function sampleVector(features: VectorData): VectorData {
  if (features.length <= MAX_AVERAGED_ROWS) return features;
  const rows = Uint32Array.from(
    { length: MAX_AVERAGED_ROWS },
    (_, i) => ((i * GOLDEN_RATIO) % 1) * features.length,
  );
  return takeColumnRows(features, rows.sort());
}

/** Adds the means that reasons are measured from, while the training rows are still at hand. */
export function withTermMeans(model: Model, context: RecipeContext): Model {
  if (model.termMeans || model.task === 'clustering') return model;
  const features = model.training?.columns.find(({ lineage }) => lineage?.id === model.features.id);
  return features?.type === 'vector' ? withReferenceRows(model, features, context) : model;
}

/** Measures the model's terms from the means of these rows, unless it has means already. */
export function withReferenceRows(
  model: Model,
  features: VectorData,
  context: RecipeContext,
): Model {
  const design = buildDesign(sampleVector(features));
  const parts = decompose(model, design, context);
  if (model.termMeans || !hasTerms(parts)) return model;
  return { ...model, termMeans: computeTermMeans(parts, design) };
}

/** What the contributions and their base add up to. `name` is that of a class. */
function describeUnits(model: Model, scale: SumScale, name: string): string {
  const label = formatTransformed(model.label?.name ?? '', model.labelTransform);
  const isAgainstRest = (model.classes?.values.length ?? 0) > 2;
  return {
    label,
    log: `ln(${label})`,
    probability: `probability of ${name}`,
    'log-odds': `log-odds of ${name}${isAgainstRest ? ' against the rest' : ''}`,
    softmax: `centred log-probability of ${name}`,
  }[scale];
}

/** Each row's exact Shapley values, by supplied column. They do not depend on the other rows. */
export async function computeContributions(
  given: Model,
  table: Table,
  context: ReplayContext & { checkCancelled?(): void },
): Promise<Contributions> {
  const model = withTermMeans(given, context);
  const replay = new Replay(table, { ...context, ...silentReporter }, 'features', model);
  const features = (await replay.column(model.features)) as VectorData;
  // Scoring comes first, as it refuses a damaged model.
  const scores = scoreVector(model, features, context);
  const design = buildDesign(features);
  const parts = decompose(model, design, context);
  if (!model.termMeans && hasTerms(parts)) {
    fail(
      'wrong-model',
      'Reasons are measured from the average training row, which this model file does not hold. ' +
        'Train and save the model again, on this computer rather than on Spark.',
    );
  }
  const players = findPlayers(await replay.listMade(model.features), features);
  checkTableBytes(
    players.names.length * parts.sums.length * design.rows * Float64Array.BYTES_PER_ELEMENT,
    'The table of contributions',
  );
  const checkCancelled = context.checkCancelled ?? (() => context.signal.throwIfAborted());
  const found = computeShapleyValues(parts, design, players, model.termMeans ?? [], checkCancelled);
  const names = classNames(model).slice(-found.outputs.length);
  const outputs = found.outputs.map((output, k) => ({
    ...output,
    units: describeUnits(model, found.scale, names[k]),
  }));
  const predicted = outputs.length > 1 ? predictClasses(scores, model.threshold) : undefined;
  return { players, outputs, scores, chooseOutput: (row) => outputs[predicted?.[row] ?? 0] };
}

/** The units of all rows, in words. */
export function describeAllUnits({ outputs }: Contributions, model: Model): string {
  const [{ units }] = outputs;
  if (outputs.length === 1) return units;
  return units.replace(` of ${classNames(model)[0]}`, ' of the predicted class');
}
