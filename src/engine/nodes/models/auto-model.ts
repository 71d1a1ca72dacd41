import { Trophy } from 'lucide';
import { pluralize } from '../../../shared/wording';
import { ensembleSql } from '../../codegen/ensemble-sql';
import { classifierParams, defineModel, supervisedParams, taskParam } from '../../kit/define-model';
import type { ParsedParams, RunContext } from '../../kit/definition';
import { param } from '../../kit/params';
import { scoreEnsemble, type Ensemble } from '../../learn/boosting/ensemble';
import type { Loss } from '../../learn/boosting/losses';
import { reportPart, type FitContext } from '../../learn/fitting';
import { createFallbackBlend, fitBlend, scaleMember } from '../../learn/portfolio/fit';
import { EFFORT_LEVELS } from '../../learn/portfolio/members';
import { searchPortfolio, type Blend } from '../../learn/portfolio/search';
import { decomposeEnsemble } from '../../learn/shapley/decompose';
import { sum } from '../../learn/vectors';
import { formatMetricBrief } from '../../recipe/assessment/metric';
import type { TrainingSet } from '../../recipe/model/training-set';
import { prepareModelFolds } from '../../tuning/model-folds';
import { shareGains } from './boosting-output';
import { chooseLoss, EFFORTS } from './boosting-params';
import { listLeaderboardMetrics, measureScored, sketchMember } from './leaderboard';
import { measureFeatures, showsView } from './training';
import type { BlendView, Leaderboard, LeaderboardPartial } from './views';

/** The share of the progress bar that the search takes. */
const SEARCH_SHARE = 0.8;

interface BlendState extends Ensemble {
  blend: Blend;
}

const params = {
  ...supervisedParams,
  task: taskParam,
  effort: param
    .choice({
      label: 'Effort',
      help: 'More effort tries more models, with smaller steps and on more folds.',
      options: EFFORTS,
    })
    .default('standard'),
  ...classifierParams,
  seed: param.seed(),
};

/** Fills in `board` as the members finish. */
async function chooseBlend(
  given: ParsedParams<typeof params>,
  data: TrainingSet,
  loss: Loss,
  board: Leaderboard,
  context: RunContext,
  fitting: FitContext,
): Promise<Blend> {
  const { effort, seed, threshold } = given;
  const plan = { ...given, enoughRows: EFFORT_LEVELS[effort].validatedRows };
  const folds = await prepareModelFolds(data, plan, context);
  if (folds.length === 0) {
    const message =
      'Too few rows can be held out to compare models, so this is an untested linear model.';
    if (!context.isTrial) context.warn('fewer-folds', message);
    return createFallbackBlend(loss, data.design.rows);
  }
  board.folds = folds.length;
  board.rows = sum(folds.map(({ validation }) => validation.design.rows));
  const { blend, scored } = await searchPortfolio(
    folds.map(({ training, validation }) => ({ training, validation })),
    loss,
    {
      effort,
      seed,
      onPlan: (names) => (board.members = names.map((name) => ({ name }))),
      onTested({ name }, own) {
        const scores = measureScored(own, data, loss, threshold);
        board.members = board.members.map((entry) =>
          entry.name === name ? { name, scores } : entry,
        );
      },
    },
    fitting,
  );
  board.blend = measureScored(scored, data, loss, threshold);
  return blend;
}

export const autoModel = defineModel({
  type: 'auto-model',
  title: 'Auto model',
  help: 'Cross-validates linear models and several kinds of boosted trees, and blends the best.',
  icon: Trophy,
  keywords: ['automl', 'leaderboard', 'ensemble', 'blend', 'stacking', 'best model'],
  task: 'auto',
  refitsSteps: () => true,
  params,
  testParams: { effort: 'quick' },
  summary: ({ label = 'the label', effort }) => `Predict ${label}, ${effort} effort`,

  async fit(given, data, context) {
    // The linear members need finite features.
    await measureFeatures(data, context);
    const loss = chooseLoss({}, data);
    const metrics = listLeaderboardMetrics(data);
    const board: Leaderboard = { metrics, folds: 0, rows: 0, members: [] };
    const partial: LeaderboardPartial = { kind: 'leaderboard', leaderboard: board };
    const fitting: FitContext = {
      pool: context.pool,
      checkCancelled: context.checkCancelled,
      report: (share) => context.progress(share, partial),
    };
    const blend =
      (given as { blend?: Blend }).blend ??
      (await chooseBlend(given, data, loss, board, context, reportPart(fitting, 0, SEARCH_SHARE)));
    board.members = blend.members.map(({ weight, ...member }, i) => ({
      ...board.members[i],
      name: member.name,
      weight,
      node: sketchMember(scaleMember(member, data.design.rows / blend.rows), given, data, loss),
    }));
    const { ensemble, gains } = await fitBlend(
      blend,
      data,
      loss,
      reportPart(fitting, SEARCH_SHARE, 1),
    );

    const importances = shareGains(gains, data.slots);
    const view: BlendView = {
      kind: 'blend',
      leaderboard: board,
      importances: importances.ranked,
      isClassifier: data.classes !== undefined,
    };
    const used = blend.members.filter(({ weight }) => weight > 0);
    const metric = metrics[1].name;
    const score = board.blend?.[metric] ?? null;
    return {
      state: { ...ensemble, blend: { ...blend, members: used } } satisfies BlendState,
      result: {
        metric,
        score,
        metrics: board.blend ?? {},
        folds: board.folds,
        validatedRows: board.rows,
        leaderboard: board.members,
        importances: importances.bySlot,
      },
      view: showsView(context) ? view : undefined,
      headline:
        score === null
          ? pluralize(used.length, 'model')
          : `${formatMetricBrief(metric, score)} in folds`,
    };
  },

  score: scoreEnsemble,
  decompose: decomposeEnsemble,
  refitParams: ({ blend }: BlendState) => ({ blend }),

  spark: {
    unsupported:
      'Auto model does not train on Spark. Run it on a sample, and add its best member as a node, or use Boosted trees.',
    savedScores: ({ state }) => ensembleSql(state as unknown as Ensemble),
  },
});
