import { basename } from 'node:path';
import { PackageOpen } from 'lucide';
import { defineNode, MODEL, type InferContext, type Output } from '../../kit/definition';
import { param } from '../../kit/params';
import { refuseOnSpark } from '../../kit/quantity-params';
import { listInputColumns } from '../../recipe/matching/input-columns';
import { MODEL_EXTENSION, readModel } from '../../recipe/model/model-file';
import { buildSavedModelStatements } from './spark-saved-model';

async function read({ path }: { path: string }, context: InferContext): Promise<Output> {
  const model = await readModel(context.resolvePath(path), context);
  const { algorithm, task, slots } = model;
  const columns = listInputColumns(model, context).map(({ name, type }) => ({ name, type }));
  return {
    model,
    result: { algorithm, task, label: model.label?.name ?? null, columns, slots },
    headline: context.registry.get(algorithm).title,
  };
}

export const loadModel = defineNode({
  type: 'load-model',
  category: 'io',
  title: 'Load model',
  help: 'Reads a saved model with its preprocessing, ready to score raw rows.',
  icon: PackageOpen,
  keywords: ['import', 'open', 'read'],
  inputs: [],
  outputs: [MODEL],
  learns: false,
  inFolds: false,
  params: {
    path: param.path({
      label: 'File',
      help: 'A file that Save model wrote.',
      access: 'read',
      extensions: [MODEL_EXTENSION],
    }),
  },
  testParams: { path: 'in.kindling-model' },
  summary: ({ path }) => basename(path),

  async infer({ path }, context) {
    const { algorithm, task, features, label, history, coverage } = await readModel(
      context.resolvePath(path),
      context,
    );
    return { model: { algorithm, task, features, label, history, coverage } };
  },

  run: read,

  spark: {
    async statements({ path }, context) {
      const model = await readModel(context.resolvePath(path), context);
      refuseOnSpark(model);
      return buildSavedModelStatements(model, context);
    },
    report: read,
  },
});
