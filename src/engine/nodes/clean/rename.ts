import { PencilLine } from 'lucide';
import { ownValue } from '../../../shared/json';
import { fail } from '../../../shared/problems';
import { construct, sqlName } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeNames } from '../../kit/summaries';
import { findColumn } from '../../table/schema';

export const rename = defineStep({
  type: 'rename',
  category: 'clean',
  title: 'Rename columns',
  help: 'Gives columns new names. Their order stays the same.',
  icon: PencilLine,
  keywords: ['name', 'header', 'alias'],
  learns: false,
  params: {
    names: param.mapping({ label: 'New names', help: 'Each column, and the name it gets.' }),
  },
  testParams: { names: { n: 'count' } },
  summary: ({ names }) =>
    summarizeNames(Object.entries(names).map(([from, to]) => `${from} → ${to}`)),
  keepsValues: true,

  plan({ names }, schema) {
    const planned = Object.entries(names).map(([from, name]) => {
      const { type } = findColumn(schema, from, { param: 'names' });
      return { name, type, inputs: [from], replaces: from };
    });
    const owners = new Map<string, string>();
    for (const column of schema.columns) {
      const name = ownValue(names, column.name) ?? column.name;
      const owner = owners.get(name);
      if (owner !== undefined) {
        const message = `"${owner}" and "${column.name}" would both be named "${name}".`;
        fail('bad-parameter', `${message} Choose another name.`, { param: 'names' });
      }
      owners.set(name, column.name);
    }
    return planned.filter(({ name, replaces }) => name !== replaces);
  },

  fit: (_params, _table, planned) => ({ states: planned.map(() => ({})) }),
  apply: (_state, [column]) => column,

  spark: {
    stage: ({ names }) => ({
      transformer: construct('RenameColumns', { names: new Map(Object.entries(names)) }),
    }),
    report: (_params, { made }) => ({ states: made.map(() => ({})) }),
    savedStep: ({ name, inputs }) =>
      construct('WithColumns', { columns: new Map([[name, sqlName(inputs[0].name)]]) }),
  },
});
