import { CalendarRange } from 'lucide';
import type { Reporter } from '../../../shared/problems';
import {
  buildFilledSlots,
  buildLevelSlots,
  mapNumbers,
  nameOutput,
  noteNewGaps,
  type GapFill,
} from '../../features/slots';
import { listTargets, testKeys, type Target } from '../../features/target-statistics';
import {
  getLoadedOrder,
  readColumn,
  type DayOrder,
  type ScalarColumn,
} from '../../features/text-values';
import { defineStep, type PlannedColumn } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeChoice } from '../../kit/summaries';
import { copyToShared } from '../../table/buffers';
import { getNumbers, isNumeric } from '../../table/columns';
import { chooseColumns, DISCRETE_TYPES, findColumn, type TypeFilter } from '../../table/schema';
import { MICROSECONDS_PER_DAY, type Column, type VectorData } from '../../table/types';
import { concatVectors } from '../../table/vector';
import { fitGapFill } from './number-features';

const DATE_TYPES: TypeFilter[] = ['date', 'timestamp'];
const DAYS_PER_YEAR = 365.2425;
const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
/** Among this many dates every pair is compared. Later ones are compared with the first. */
const MAX_PAIRED = 6;
const SIGNIFICANCE = 0.02;

const toDate = (days: number): Date => new Date(Math.floor(days) * 86_400_000);
const toYears = (days: number): number => days / DAYS_PER_YEAR;
const toDayShare = (days: number): number => days - Math.floor(days);

/** From days since 1970. A sine and a cosine let a linear model follow a cycle. */
const PARTS = {
  trend: (days: number) => 1970 + toYears(days),
  month: (days: number) => toDate(days).getUTCMonth() + 1,
  'season (sine)': (days: number) => Math.sin(2 * Math.PI * toYears(days)),
  'season (cosine)': (days: number) => Math.cos(2 * Math.PI * toYears(days)),
  'day of month': (days: number) => toDate(days).getUTCDate(),
  weekday: (days: number) => (toDate(days).getUTCDay() + 6) % 7,
  hour: (days: number) => Math.round(toDayShare(days) * 1440) / 60,
  'time of day (sine)': (days: number) => Math.sin(2 * Math.PI * toDayShare(days)),
  'time of day (cosine)': (days: number) => Math.cos(2 * Math.PI * toDayShare(days)),
};
type Part = keyof typeof PARTS;

interface DateState {
  /** For each input, in case a stray word makes it text in new rows. */
  orders: (DayOrder | null)[];
  /** Of one date, its parts with their medians. Absent for the days between two dates. */
  parts?: [Part, number][];
  fill: GapFill;
}

function readDays(column: Column, order: DayOrder | null, reporter: Reporter): Float64Array {
  const data = isNumeric(column)
    ? column
    : readColumn(column as ScalarColumn, { type: 'timestamp', order }, [], reporter);
  const values = getNumbers(data);
  return data.type === 'date' ? values : mapNumbers(values, (time) => time / MICROSECONDS_PER_DAY);
}

/** The days of one date, or those from the first date to the second. */
function readInputs(
  inputs: Column[],
  orders: DateState['orders'],
  reporter: Reporter,
): Float64Array {
  const [from, to] = inputs.map((column, i) => readDays(column, orders[i], reporter));
  if (!to) return from;
  return copyToShared(
    Float64Array,
    to.map((days, row) => days - from[row]),
  );
}

/** Whether the label differs between the rounded values of a part, which lie from -1 to 31. */
function goesWithLabel(part: Part, days: Float64Array, targets: Target[]): boolean {
  const getKeys = (row: number): number[] =>
    Number.isNaN(days[row]) ? [] : [Math.round(PARTS[part](days[row])) + 1];
  return targets.some((target) => testKeys(getKeys, 33, target) < SIGNIFICANCE);
}

/** The parts that vary. Within less than a year, the season would only repeat the trend. */
function fitParts(days: Float64Array, targets?: Target[]): [Part, number][] {
  const present = days.filter(Number.isFinite).sort();
  const span = present[present.length - 1] - present[0];
  return (Object.keys(PARTS) as Part[]).flatMap((part): [Part, number][] => {
    const values = present.map(PARTS[part]);
    const isSeason = part === 'month' || part.startsWith('season');
    const varies = values.some((value) => value !== values[0]);
    const isUseful =
      part === 'trend' ||
      (varies && (!isSeason || span > 330) && (!targets || goesWithLabel(part, days, targets)));
    return isUseful ? [[part, fitGapFill(values).value]] : [];
  });
}

function buildPart(
  column: Column,
  days: Float64Array,
  [part, median]: [Part, number],
  hadGaps: boolean,
): VectorData[] {
  const name = `${column.name}: ${part}`;
  const values = mapNumbers(days, PARTS[part]);
  if (part !== 'weekday') {
    const slots = buildFilledSlots(name, column, values, { value: median, flag: hadGaps });
    return part === 'trend' ? slots : slots.slice(0, 1);
  }
  const codes = copyToShared(
    Int32Array,
    values.map((value) => (Number.isNaN(value) ? median : value)),
  );
  return [buildLevelSlots(name, column, { type: 'index', codes, levels: WEEKDAYS })];
}

export const dateFeatures = defineStep({
  type: 'date-features',
  category: 'encode',
  title: 'Date features',
  help: 'Turns each date into a vector NAME_date with its trend, season, day, weekday and hour, and adds the days between the dates.',
  icon: CalendarRange,
  keywords: ['datetime', 'calendar', 'seasonality', 'duration', 'weekday', 'month', 'year'],
  learns: true,
  readsText: true,
  params: {
    columns: param.columns({
      label: 'Columns',
      help: 'Parts that do not vary are left out, and gaps are filled with the median.',
      types: DATE_TYPES,
    }),
    differences: param
      .boolean({ label: 'Days between the dates', help: 'Adds a vector for each pair of dates.' })
      .default(true),
    label: param
      .column({
        label: 'Choose parts by',
        help: 'Keeps the trend, and only those parts by which this label differs. On few rows the others are noise.',
        types: DISCRETE_TYPES,
      })
      .optional(),
  },
  summary: ({ columns }) => `Take apart ${summarizeChoice(columns)}`,

  plan({ columns, differences, label }, schema) {
    if (label !== undefined) findColumn(schema, label, { param: 'label', types: DISCRETE_TYPES });
    const names = chooseColumns(schema, columns, { types: DATE_TYPES }).map(({ name }) => name);
    const pairs = names.flatMap((to, i) =>
      names.slice(0, i < MAX_PAIRED ? i : 1).map((from) => [from, to]),
    );
    return [...names.map((name) => [name]), ...(differences ? pairs : [])].map(
      (inputs): PlannedColumn => ({
        name: nameOutput(schema, inputs.join('_to_'), inputs.length === 1 ? 'date' : 'days'),
        type: 'vector',
        inputs,
      }),
    );
  },

  fit({ label }, table, planned, context) {
    const targets =
      label === undefined ? undefined : listTargets(findColumn(table, label) as ScalarColumn);
    const states = planned.map(({ inputs }): DateState => {
      context.checkCancelled();
      const columns = inputs.map((name) => findColumn(table, name));
      const orders = columns.map((column) => getLoadedOrder(column) ?? null);
      const days = readInputs(columns, orders, context);
      const fill = fitGapFill(days);
      return inputs.length === 1
        ? { orders, parts: fitParts(days, targets), fill }
        : { orders, fill };
    });
    return { states };
  },

  apply({ orders, parts, fill }: DateState, inputs, context) {
    const days = readInputs(inputs, orders, context);
    const [column, other] = inputs;
    if (!parts) {
      const name = `days from ${column.name} to ${other.name}`;
      // The dates have their own slots for gaps.
      return buildFilledSlots(name, column, days, fill)[0];
    }
    if (!fill.flag) noteNewGaps(column.name, days, context);
    const slots = parts.flatMap((part) => buildPart(column, days, part, fill.flag));
    return concatVectors(context.rowCount, slots);
  },

  spark: {
    unsupported:
      'Date features does not run on Spark. Use Derive column with year, month, dayofweek or datediff.',
  },
});
