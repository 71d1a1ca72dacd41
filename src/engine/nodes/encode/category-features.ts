import { Tags } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { buildLevelSlots, nameOutput } from '../../features/slots';
import { categorize, matchCategories } from '../../features/spellings';
import type { ScalarColumn } from '../../features/text-values';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeChoice } from '../../kit/summaries';
import { recode } from '../../table/levels';
import { chooseColumns, DISCRETE_TYPES, findColumn } from '../../table/schema';

const OTHER_LEVEL = '(other)';

interface CategoryState {
  /** Every category of the training rows, most frequent first. */
  keys: string[];
  /** The names of the first keys, which have levels of their own. */
  names: string[];
}

function listLevels({ keys, names }: CategoryState): string[] {
  return keys.length > names.length || keys.length === 0 ? [...names, OTHER_LEVEL] : names;
}

export const categoryFeatures = defineStep({
  type: 'category-features',
  category: 'encode',
  title: 'Category features',
  help: 'Turns each column into a one-hot vector NAME_category. Spellings that differ in case or spaces are one value, rare values share a slot, and the most frequent value is all zeros.',
  icon: Tags,
  keywords: ['one-hot', 'rare', 'infrequent', 'lump', 'other', 'spelling'],
  learns: true,
  params: {
    columns: param.columns({
      label: 'Columns',
      help: 'Missing is a value of its own.',
      types: DISCRETE_TYPES,
    }),
    minRows: param
      .integer({
        label: 'Fewest rows of a value',
        help: 'Values with fewer training rows share the slot "(other)".',
        min: 1,
      })
      .default(5),
    maxValues: param
      .integer({
        label: 'Most values',
        help: 'Values beyond the most frequent ones share the slot "(other)".',
        min: 1,
        max: LIMITS.oneHotLevels,
        advanced: true,
      })
      .default(250),
  },
  summary: ({ columns }) => `Encode ${summarizeChoice(columns)}`,

  plan: ({ columns }, schema) =>
    chooseColumns(schema, columns, { types: DISCRETE_TYPES }).map(({ name }) => ({
      name: nameOutput(schema, name, 'category'),
      type: 'vector',
      inputs: [name],
    })),

  fit({ minRows, maxValues }, table, planned) {
    const states = planned.map(({ inputs }): CategoryState => {
      const { categories } = categorize(findColumn(table, inputs[0]) as ScalarColumn);
      const own = categories.filter(({ count }) => count >= minRows).slice(0, maxValues);
      // A single rare value has nothing to share a slot with.
      const named = own.length === categories.length - 1 ? categories : own;
      return { keys: categories.map(({ key }) => key), names: named.map(({ name }) => name) };
    });
    const levels = planned.map(({ inputs }, i) => [inputs[0], listLevels(states[i])]);
    return { states, result: { levels: Object.fromEntries(levels) } };
  },

  apply(state: CategoryState, [column], context) {
    const { categories, codes } = categorize(column as ScalarColumn);
    const { positions, unseen } = matchCategories(column.name, categories, state.keys);
    const levels = listLevels(state);
    const other = levels.length > state.names.length ? state.names.length : undefined;
    if (unseen && other !== undefined)
      context.note('unseen-category', `${unseen} They are treated like its rare values.`);
    else if (unseen) {
      const treatment = `They are treated as "${levels[0]}", the most frequent value.`;
      context.warn('unseen-category', `${unseen} ${treatment}`);
    }
    const mapping = positions.map((position) =>
      position >= 0 && position < state.names.length ? position : (other ?? 0),
    );
    return buildLevelSlots(column.name, column, {
      type: 'index',
      codes: recode(codes, mapping, 0),
      levels,
    });
  },

  spark: { unsupported: 'Category features does not run on Spark. Use One-hot encode.' },
});
