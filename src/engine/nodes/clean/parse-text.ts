import { ScanText } from 'lucide';
import { ownValue } from '../../../shared/json';
import type { Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { categorize } from '../../features/spellings';
import {
  detectDates,
  detectNumbers,
  findCells,
  getLoadedOrder,
  readCell,
  readColumn,
  type DayOrder,
  type Detected,
  type ScalarColumn,
  type TextFormat,
} from '../../features/text-values';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeNames } from '../../kit/summaries';
import { buildTextData } from '../../table/cells';
import { recode } from '../../table/levels';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { TextData } from '../../table/types';

const MAX_EXPECTED_WORDS = 20;

const FORMATS = {
  'decimal-point': 'Decimal point: 1,234.5',
  'decimal-comma': 'Decimal comma: 1.234,5',
  'day-first': 'Day first: 31/01/2024',
  'month-first': 'Month first: 01/31/2024',
};
type Formats = Record<string, keyof typeof FORMATS>;

const DECIMALS = { 'decimal-point': '.', 'decimal-comma': ',' } as const;
const ORDERS = { 'day-first': 'dmy', 'month-first': 'mdy' } as const;

export const formatsParam = param
  .mapping({
    label: 'Formats',
    help: 'For numbers and dates written as text. Default: what the values show.',
    options: FORMATS,
    advanced: true,
  })
  .default({});

type Reading =
  /** `words` are those that training had among the values. */
  | { format: TextFormat; words: string[] }
  /** Pairs of a category's key and its usual spelling. */
  | { spellings: [string, string][] };

function reportGuess(name: string, found: Detected, formats: Formats, reporter: Reporter): void {
  const { format, ambiguous } = found;
  const offer = (other: Formats[string], label: string): Parameters<Reporter['warn']>[2] => ({
    param: 'formats',
    fix: { kind: 'set-param', label, param: 'formats', value: { ...formats, [name]: other } },
  });
  if (format.type === 'number' && format.units.length > 1) {
    const message = `"${name}" has amounts in ${formatNames(format.units)}. They are read as written, without an exchange rate.`;
    reporter.warn('mixed-currencies', message);
  }
  if (ambiguous === undefined) return;
  if (format.type === 'number') {
    reporter.note(
      'ambiguous-number',
      `"${ambiguous}" in "${name}" is read as ${readCell(ambiguous, { ...format, bare: 1 })}.`,
      offer(
        format.decimal === '.' ? 'decimal-comma' : 'decimal-point',
        'Use the other decimal sign',
      ),
    );
    return;
  }
  const [first, other] = format.order === 'dmy' ? ['day', 'month'] : ['month', 'day'];
  reporter.warn(
    'guessed-date-order',
    `Day and month cannot be told apart in "${name}", as in "${ambiguous}". The ${first} is read first.`,
    offer(`${other}-first` as Formats[string], `Read the ${other} first`),
  );
}

function unifySpellings(column: ScalarColumn, spellings: [string, string][]): TextData {
  const usual = new Map(spellings);
  const { categories, codes } = categorize(column);
  const distinct = buildTextData(
    categories.map(({ key, name }) => (key === '' ? null : (usual.get(key) ?? name))),
  );
  return { ...distinct, codes: recode(codes, distinct.codes, -1) };
}

export const parseText = defineStep({
  type: 'parse-text',
  category: 'clean',
  title: 'Parse text',
  help: 'Reads amounts, percentages and dates that are written as text, and unifies spellings. What cannot be read becomes missing, with a message.',
  icon: ScanText,
  keywords: ['currency', 'money', 'percent', 'units', 'to_numeric', 'to_datetime', 'clean'],
  // It finds out how values are written, which says nothing about the label.
  learns: false,
  readsText: true,
  params: {
    types: param.mapping({
      label: 'Read as',
      help: 'A percentage becomes a fraction. Categories that differ in case or spaces get their most frequent spelling.',
      options: { number: 'Number', date: 'Date', timestamp: 'Timestamp', text: 'Category' },
    }),
    formats: formatsParam,
  },
  testParams: { types: { n: 'number' } },
  summary: ({ types }) =>
    summarizeNames(Object.entries(types).map(([name, type]) => `${name} as ${type}`)),

  plan({ types, formats }, schema) {
    for (const name of Object.keys(formats)) findColumn(schema, name, { param: 'formats' });
    return Object.entries(types).map(([name, type]) => {
      findColumn(schema, name, { param: 'types', types: DISCRETE_TYPES });
      return { name, type, inputs: [name] };
    });
  },

  fit({ types, formats }, table, planned, context) {
    const usualOrder = table.columns
      .filter(({ type }) => type === 'date' || type === 'timestamp')
      .map(getLoadedOrder)
      .find((order) => order !== undefined);
    const states = planned.map(({ name }): Reading => {
      context.checkCancelled();
      const column = findColumn(table, name) as ScalarColumn;
      const [type, chosen = ''] = [types[name], ownValue(formats, name)];
      if (type === 'text')
        return { spellings: categorize(column).categories.map((each) => [each.key, each.name]) };
      const found =
        type === 'number'
          ? detectNumbers(column, ownValue(DECIMALS, chosen))
          : detectDates(column, type, ownValue<DayOrder>(ORDERS, chosen), usualOrder);
      if (column.type === 'text') reportGuess(name, found, formats, context);
      const words = findCells(column, (cell) => !/\d/.test(cell)).cells;
      return { format: found.format, words: words.slice(0, MAX_EXPECTED_WORDS) };
    });
    return { states };
  },

  apply: (state: Reading, [column], context) =>
    'spellings' in state
      ? unifySpellings(column as ScalarColumn, state.spellings)
      : readColumn(column as ScalarColumn, state.format, state.words, context),

  spark: {
    unsupported: 'Parse text does not run on Spark. Use Derive column, or set the types in Load.',
  },
});
