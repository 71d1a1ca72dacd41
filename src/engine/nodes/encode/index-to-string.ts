import { Tags } from 'lucide';
import { construct } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { namesMade } from '../../kit/spark-steps';
import { textData } from '../../table/cells';
import { codesOf } from '../../table/columns';
import { recode } from '../../table/levels';
import { findColumn } from '../../table/schema';
import type { IndexData } from '../../table/types';
import { MISSING_LEVEL } from './categories';
import { stemOf } from './one-hot';

export const indexToString = defineStep({
  type: 'index-to-string',
  category: 'encode',
  title: 'Index to string',
  help: 'Turns the codes of an index back into the values that they stand for.',
  icon: Tags,
  keywords: ['decode', 'inverse'],
  params: {
    column: param.column({ label: 'Index', help: 'An index column.', types: ['index'] }),
    output: param.text({ label: 'Name of the text', help: 'Without it, NAME_text.' }).optional(),
  },
  summary: ({ column }) => `Spell out ${column}`,

  plan({ column, output }, schema) {
    const field = findColumn(schema, column, { param: 'column', types: ['index'] });
    return [{ name: output ?? `${stemOf(field)}_text`, type: 'text', inputs: [column] }];
  },

  fit: () => ({ states: [null] }),

  apply(_: null, [column]) {
    const index = column as IndexData;
    const names = textData(index.levels.map((level) => (level === MISSING_LEVEL ? null : level)));
    return { ...names, codes: recode(codesOf(index), names.codes, -1) };
  },

  spark: {
    stage: ({ column }, context) => ({
      transformer: construct('LevelNames', { inputCol: column, outputCol: namesMade(context)[0] }),
    }),
    savedStep: ({ name, inputs }) =>
      construct('LevelNames', { inputCol: inputs[0].name, outputCol: name }),
  },
});
