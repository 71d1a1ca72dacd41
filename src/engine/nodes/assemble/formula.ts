import { z } from 'zod';
import { counted, fail, silentReporter, type Reporter } from '../../problems';
import type { ScalarData } from '../../table/columns';
import { findColumn, matchesType, namesOf, type TypeFilter } from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import type { Column, Field, Schema, VectorData } from '../../table/types';
import { concatVectors, keepSlots } from '../../table/vector';
import { defineStep } from '../define-step';
import { unseenParam } from '../encode/categories';
import { applyOneHot, fitOneHot, type OneHot } from '../encode/one-hot';
import { param, withControl } from '../params';
import { partOf, requireFinite } from './assemble';
import { parseFormula, type Formula } from './formula-syntax';
import { interaction } from './interaction';

const TERM_TYPES: TypeFilter[] = ['numeric', 'text', 'index', 'vector'];

interface FittedFormula {
  /** By input: all levels of a category, or null for a number or vector. */
  encodings: (OneHot | null)[];
  terms: { inputs: number[]; dropsLast: boolean }[];
}

const isCategory = ({ type }: Field): boolean => type === 'text' || type === 'index';

export function resolveFormula(
  { formula, output }: { formula: string; output: string },
  schema: Schema,
): Formula {
  const usable = schema.columns.filter(
    ({ name, type, role }) => matchesType(type, TERM_TYPES) && role !== 'weight' && name !== output,
  );
  return parseFormula(formula, namesOf(schema), namesOf({ columns: usable }));
}

function applyFormula(
  { encodings, terms }: FittedFormula,
  inputs: Column[],
  context: Reporter & { rowCount: number },
): VectorData {
  requireFinite(inputs.filter((_, i) => !encodings[i]));
  const factors = inputs.map((column, i) => {
    const encoding = encodings[i];
    return encoding ? applyOneHot(encoding, column as Field & ScalarData, context) : partOf(column);
  });
  const parts = terms.map((term) => {
    const part = term.inputs.map((input) => factors[input]).reduce(interaction);
    return term.dropsLast ? keepSlots(part, [...part.slots.keys()].slice(0, -1)) : part;
  });
  return concatVectors(context.rowCount, parts);
}

export const formula = defineStep({
  type: 'formula',
  category: 'assemble',
  title: 'Formula',
  help: 'Encodes and assembles in one step, from an R formula such as price ~ carat + cut.',
  params: {
    formula: withControl(
      z.string().min(1),
      {
        label: 'Formula',
        help: 'label ~ a + b. A dot is every other column, - leaves one out, a:b is an interaction and a*b is a + b + a:b.',
      },
      { kind: 'formula' },
    ),
    output: param
      .text({ label: 'Name of the vector', help: 'The new column.', advanced: true })
      .default('features'),
    unseen: unseenParam,
  },
  summary: (params) => params.formula,
  learns: (params, schema) =>
    resolveFormula(params, schema).terms.some((term) =>
      term.some((name) => findColumn(schema, name).type === 'text'),
    ),
  labelOf: (params, schema) => resolveFormula(params, schema).label,

  plan(params, schema) {
    const inputs = [...new Set(resolveFormula(params, schema).terms.flat())];
    if (inputs.length === 0)
      fail('bad-expression', 'The formula leaves no features.', { param: 'formula' });
    for (const name of inputs)
      findColumn(schema, name, {
        param: 'formula',
        types: TERM_TYPES,
        remedy: 'Derive a number from it first.',
      });
    return [{ name: params.output, type: 'vector', inputs }];
  },

  fit(params, table, [{ inputs }], context) {
    const { terms, hasIntercept } = resolveFormula(params, table);
    const columns = inputs.map((name) => findColumn(table, name));
    const encodings = columns.map((column) =>
      isCategory(column)
        ? fitOneHot(column as Field & ScalarData, false, params.unseen, context)
        : null,
    );
    const mainEffects = terms.filter(
      (term) => term.length === 1 && isCategory(findColumn(table, term[0])),
    );
    // Without an intercept the first category stands in for it; unseen values need all zeros free.
    const dropping = new Set(
      params.unseen === 'own' ? [] : mainEffects.slice(hasIntercept ? 0 : 1),
    );
    const state: FittedFormula = {
      encodings,
      terms: terms.map((term) => ({
        inputs: term.map((name) => inputs.indexOf(name)),
        dropsLast: dropping.has(term),
      })),
    };
    const noRows = columns.map((column) => takeColumnRows(column, new Uint32Array(0)));
    const slots = applyFormula(state, noRows, { ...silentReporter, rowCount: 0 }).slots.map(
      ({ name }) => name,
    );
    return { states: [state], result: { slots }, headline: counted(slots.length, 'feature') };
  },

  apply: applyFormula,
});
