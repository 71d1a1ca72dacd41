import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { PackageCheck } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { assign, comment, literal } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { writeAtomically } from '../../files/atomic';
import { isUri } from '../../files/paths';
import { defineNode, MODEL, type InferContext, type Output } from '../../kit/definition';
import { param } from '../../kit/params';
import { listInputColumns } from '../../recipe/matching/input-columns';
import type { Model } from '../../recipe/model/model';
import { formatModel, MODEL_EXTENSION } from '../../recipe/model/model-file';
import { withTermMeans } from '../../recipe/scoring/contributions';
import { refitOnAllRows, type RefitPlan } from './refit-model';

const TREES = ['decision-tree', 'random-forest', 'gradient-boosting'];

async function write(model: Model, path: string, context: InferContext): Promise<Output> {
  const text = formatModel(withTermMeans(model, context));
  if (Buffer.byteLength(text) > LIMITS.modelBytes) {
    fail(
      'too-large',
      `The model is larger than the limit of ${LIMITS.modelBytes / 2 ** 20} MB. Use fewer or shallower trees.`,
    );
  }
  await writeAtomically(context.resolvePath(path), (temporary) => writeFile(temporary, text));
  return { result: { path }, headline: 'Saved' };
}

export const saveModel = defineNode({
  type: 'save-model',
  category: 'io',
  title: 'Save model',
  help: 'Writes a model with all its preprocessing, so that Load model and "kindling predict" can score raw files.',
  icon: PackageCheck,
  keywords: ['export', 'write', 'persist', 'deploy'],
  inputs: [MODEL],
  outputs: [],
  learns: false,
  inFolds: false,
  params: {
    path: param.path({
      label: 'File',
      help: 'Where to write the model.',
      access: 'write',
      extensions: [MODEL_EXTENSION],
    }),
    refit: param
      .boolean({
        label: 'Refit on all rows',
        help: 'Trains the model and its steps again on the rows from before the split, test rows included. The test scores remain those of the first fit.',
      })
      .default(false),
  },
  testParams: { path: 'out.kindling-model' },
  summary: ({ path, refit }) => `${refit ? 'Refit and write' : 'Write'} ${basename(path)}`,
  refitsOnAllRows: ({ refit }) => refit,
  infer: () => ({}),

  async run({ path, refit, ...plan }, context) {
    if (!refit) return write(context.inputs.model(), path, context);
    const { model, rows } = await refitOnAllRows(
      context.inputs.model(),
      plan as RefitPlan,
      context,
    );
    const { result } = await write(model, path, context);
    return { result: { ...result, rows }, headline: `Refitted on ${pluralize(rows, 'row')}` };
  },

  spark: {
    isForExportOnly: true,
    statements({ path, refit }, context) {
      if (refit)
        unsupported(
          'Save model cannot refit on Spark. Link a second model to the rows from before the split.',
          { param: 'refit' },
        );
      const model = context.inputs.model();
      if (context.runsOn && isUri(path))
        unsupported('A Kindling model is saved on this computer. Give a plain path.', {
          param: 'path',
        });
      if (context.runsOn === 'connect' && TREES.includes(model.algorithm)) {
        unsupported(
          'Spark Connect does not expose the nodes of trees, so they cannot be saved. Run with a master instead.',
        );
      }
      const { pipeline } = context.recipe(model, {
        columns: listInputColumns(model, context, model.variants),
      });
      const folder = `${context.resolvePath(path).replace(/\.kindling-model$/, '')}.spark-model`;
      return [
        comment('MLlib’s own format. To load it, define the helpers above first.'),
        assign(context.variable().text, pipeline),
        `${context.variable().text}.write().overwrite().save(${literal(folder)})`,
      ];
    },
    report: ({ path }, context) => write(context.trained(context.inputs.model()), path, context),
  },
});
