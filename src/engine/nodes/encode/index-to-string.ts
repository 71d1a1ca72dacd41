import { Tags } from 'lucide';
import { construct } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { listOutputNames } from '../../kit/spark-steps';
import { buildTextData } from '../../table/cells';
import { getCodes } from '../../table/columns';
import { recode } from '../../table/levels';
import { findColumn } from '../../table/schema';
import type { IndexData } from '../../table/types';
import { MISSING_LEVEL } from './categories';
import { getBaseName } from './one-hot';

export const indexToString = defineStep({
  type: 'index-to-string',
  category: 'encode',
  title: 'Index to string',
  help: 'Turns the codes of an index back into the values that they stand for.',
  icon: Tags,
  keywords: ['decode', 'inverse'],
  learns: false,
  params: {
    column: param.column({ label: 'Index', help: 'An index column.', types: ['index'] }),
    output: param.text({ label: 'Name of the new column', help: 'Default: NAME_text.' }).optional(),
  },
  summary: ({ column }) => `Decode ${column}`,

  plan({ column, output }, schema) {
    const field = findColumn(schema, column, { param: 'column', types: ['index'] });
    return [{ name: output ?? `${getBaseName(field)}_text`, type: 'text', inputs: [column] }];
  },

  fit: () => ({ states: [null] }),

  apply(_: null, [column]) {
    const index = column as IndexData;
    const names = buildTextData(
      index.levels.map((level) => (level === MISSING_LEVEL ? null : level)),
    );
    return { ...names, codes: recode(getCodes(index), names.codes, -1) };
  },

  spark: {
    stage: ({ column }, context) => ({
      transformer: construct('LevelNames', {
        inputCol: column,
        outputCol: listOutputNames(context)[0],
      }),
    }),
    report: () => ({ states: [null] }),
    savedStep: ({ name, inputs }) =>
      construct('LevelNames', { inputCol: inputs[0].name, outputCol: name }),
  },
});
