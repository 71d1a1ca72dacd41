import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { writeAtomically } from '../../files/atomic';
import { LIMITS } from '../../limits';
import { fail } from '../../problems';
import { formatModel, MODEL_EXTENSION } from '../../recipe/model-file';
import { defineNode, MODEL } from '../definition';
import { param } from '../params';

export const saveModel = defineNode({
  type: 'save-model',
  category: 'io',
  title: 'Save model',
  help: 'Writes a model with all its preprocessing, so that Load model and "kindling predict" can score raw files.',
  inputs: [MODEL],
  outputs: [],
  params: {
    path: param.path({
      label: 'File',
      help: 'Where to write the model.',
      access: 'write',
      extensions: [MODEL_EXTENSION],
    }),
  },
  summary: ({ path }) => `Write ${basename(path)}`,
  infer: () => ({}),

  async run({ path }, { inputs, resolvePath }) {
    const text = formatModel(inputs.model());
    if (Buffer.byteLength(text) > LIMITS.modelBytes) {
      fail(
        'too-large',
        `The model is larger than the limit of ${LIMITS.modelBytes / 2 ** 20} MB. Use fewer or shallower trees.`,
      );
    }
    await writeAtomically(resolvePath(path), (temporary) => writeFile(temporary, text));
    return { result: { path }, headline: 'Saved' };
  },
});
