import { Superscript } from 'lucide';
import { z } from 'zod';
import { fail, silentReporter, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import {
  call,
  columnReference,
  configure,
  construct,
  sqlName,
  type Call,
} from '../../codegen/python';
import { defineStep, type Fitted } from '../../kit/define-step';
import { parseFormula, type Formula } from '../../kit/formula-syntax';
import { findRedundantInputs, type FittedTerm, type FittedTerms } from '../../kit/formula-terms';
import { param, withControl } from '../../kit/params';
import {
  auditStep,
  buildAssemblerStages,
  buildOutputStages,
  buildPipeline,
  getInputOutlines,
  listInputNames,
} from '../../kit/spark-steps';
import type { ScalarData } from '../../table/columns';
import { findColumn, getColumnNames, matchesType, type TypeFilter } from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import type { Column, Field, Schema, VectorData } from '../../table/types';
import { concatVectors, keepSlots } from '../../table/vector';
import { unseenParam } from '../encode/categories';
import { applyOneHot, fitOneHot, type OneHot } from '../encode/one-hot';
import { buildEncoderStage, countLevels, fetchCategories } from '../encode/spark-categories';
import { requireFinite, toVector } from './assemble';
import { multiplyVectors } from './interaction';

const TERM_TYPES: TypeFilter[] = ['numeric', 'text', 'index', 'vector'];

type FittedFormula = FittedTerms<OneHot>;

const isCategory = ({ type }: Field): boolean => type === 'text' || type === 'index';

const dropsLastLevel = ({ dropsLast, reduced }: FittedTerm, input: number): boolean =>
  dropsLast || reduced?.includes(input) === true;

function resolveFormula(
  { formula, output }: { formula: string; output: string },
  schema: Schema,
): Formula {
  const usable = schema.columns.filter(
    ({ name, type, role }) => matchesType(type, TERM_TYPES) && role !== 'weight' && name !== output,
  );
  return parseFormula(formula, getColumnNames(schema), getColumnNames({ columns: usable }));
}

function applyFormula(
  { encodings, terms }: FittedFormula,
  inputs: Column[],
  context: Reporter & { rowCount: number },
): VectorData {
  requireFinite(inputs.filter((_, i) => !encodings[i]));
  const factors = inputs.map((column, i) => {
    const encoding = encodings[i];
    return encoding
      ? applyOneHot(encoding, column as Field & ScalarData, context)
      : toVector(column);
  });
  const parts = terms.map((term) =>
    term.inputs
      .map((input) => {
        const factor = factors[input];
        if (!dropsLastLevel(term, input)) return factor;
        return keepSlots(factor, [...factor.slots.keys()].slice(0, -1));
      })
      .reduce(multiplyVectors),
  );
  return concatVectors(context.rowCount, parts);
}

function resolveTerms(
  params: { formula: string; output: string; unseen: string; dropRedundant: boolean },
  schema: Schema,
  inputs: string[],
): Omit<FittedFormula, 'encodings'> {
  const { terms, hasIntercept } = resolveFormula(params, schema);
  const mainEffects = terms.filter(
    (term) => term.length === 1 && isCategory(findColumn(schema, term[0])),
  );
  // Without an intercept the first category keeps every level. All zeros is reserved for unseen values.
  const dropping = new Set(params.unseen === 'own' ? [] : mainEffects.slice(hasIntercept ? 0 : 1));
  const fitted = terms.map((term): FittedTerm => ({
    inputs: term.map((name) => inputs.indexOf(name)),
    dropsLast: dropping.has(term),
  }));
  for (const term of params.dropRedundant ? fitted : []) {
    const reduced = findRedundantInputs(term, fitted, (i) =>
      isCategory(findColumn(schema, inputs[i])),
    );
    if (reduced.length > 0) term.reduced = reduced;
  }
  return hasIntercept ? { terms: fitted } : { terms: fitted, omitsIntercept: true };
}

function describeFormula(state: FittedFormula, columns: Column[]): Fitted<FittedFormula> {
  const noRows = columns.map((column) => takeColumnRows(column, new Uint32Array(0)));
  const vector = applyFormula(state, noRows, { ...silentReporter, rowCount: 0 });
  const slots = vector.slots.map(({ name }) => name);
  return { states: [state], result: { slots }, headline: pluralize(slots.length, 'feature') };
}

interface TermStages {
  /** The categories to encode, each with its working column. */
  encoded: { dropLast: boolean; outputs: Map<string, string> }[];
  interactions: Call[];
  /** The column of each term. */
  parts: string[];
  cleanup: Call;
}

function buildTermStages(terms: FittedFormula['terms'], fields: Field[]): TermStages {
  const working: string[] = [];
  const fresh = (): string => {
    working.push(`_term${working.length}`);
    return working[working.length - 1];
  };
  const encoded = [true, false].map((dropLast) => ({
    dropLast,
    outputs: new Map<string, string>(),
  }));
  const interactions: Call[] = [];
  const parts = terms.map((term) => {
    const inputCols = term.inputs.map((input) => {
      const { outputs } = encoded[dropsLastLevel(term, input) ? 0 : 1];
      const { name, type } = fields[input];
      if (isCategory(fields[input]) && !outputs.has(name)) outputs.set(name, fresh());
      if (type !== 'boolean' || term.inputs.length === 1)
        return outputs.get(name) ?? columnReference(name);
      // Interaction takes no booleans.
      const number = fresh();
      interactions.push(
        construct('WithColumns', {
          columns: new Map([[number, `CAST(${sqlName(name)} AS DOUBLE)`]]),
        }),
      );
      return number;
    });
    if (inputCols.length === 1) return inputCols[0];
    const outputCol = fresh();
    interactions.push(construct('Interaction', { inputCols, outputCol }));
    return outputCol;
  });
  return { encoded, interactions, parts, cleanup: construct('WithColumns', { drop: working }) };
}

export const formula = defineStep({
  type: 'formula',
  category: 'assemble',
  title: 'Formula',
  help: 'Encodes and assembles in one step, from an R formula such as price ~ carat + cut.',
  icon: Superscript,
  keywords: ['rformula', 'interaction'],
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
    dropRedundant: param
      .boolean({
        label: 'Drop redundant levels',
        help: 'Leaves the last level of a category out of interactions where it adds nothing, as R does. MLlib keeps it.',
        advanced: true,
      })
      .default(false),
  },
  summary: (params) => params.formula,
  learns: (params, schema) =>
    resolveFormula(params, schema).terms.some((term) =>
      term.some((name) => findColumn(schema, name).type === 'text'),
    ),
  findLabel: (params, schema) => resolveFormula(params, schema).label,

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
    const columns = inputs.map((name) => findColumn(table, name));
    const encodings = columns.map((column) =>
      isCategory(column)
        ? fitOneHot(column as Field & ScalarData, false, params.unseen, context)
        : null,
    );
    return describeFormula({ encodings, ...resolveTerms(params, table, inputs) }, columns);
  },

  apply: applyFormula,

  spark: {
    // RFormula has no most frequent value for unseen ones and no level for missing ones.
    stage(params, context) {
      const schema = context.inputs.table();
      const inputs = listInputNames(context);
      const fields = inputs.map((name) => findColumn(schema, name));
      const { encoded, interactions, parts, cleanup } = buildTermStages(
        resolveTerms(params, schema, inputs).terms,
        fields,
      );
      const encoders = encoded
        .filter(({ outputs }) => outputs.size > 0)
        .map(({ dropLast, outputs }) => {
          const named = {
            inputCols: [...outputs.keys()],
            outputCols: [...outputs.values()],
            dropLast,
            unseen: params.unseen,
          };
          return configure('CategoryEncoder', named, { dropLast: true, unseen: 'most-frequent' });
        });
      const assembly = buildOutputStages(context, (outputCol) =>
        construct('VectorAssembler', { inputCols: parts, outputCol }),
      );
      return { estimator: buildPipeline(...encoders, ...interactions, ...assembly, cleanup) };
    },
    async report(params, context) {
      await auditStep(context);
      const fitted = await fetchCategories(context);
      const inputs = listInputNames(context);
      const encodings = inputs.map((name) => {
        const categories = fitted.get(name);
        return categories ? { categories, width: countLevels(name, categories, context) } : null;
      });
      return describeFormula(
        { encodings, ...resolveTerms(params, context.inputs.table(), inputs) },
        getInputOutlines(context),
      );
    },
    savedStep({ name, inputs, state }) {
      const { encodings, terms } = state as unknown as FittedFormula;
      const { encoded, interactions, parts, cleanup } = buildTermStages(terms, inputs);
      const encoders = encoded.flatMap(({ dropLast, outputs }) =>
        [...outputs].map(([input, output]) => {
          const { categories, width } = encodings[
            inputs.findIndex((each) => each.name === input)
          ] as OneHot;
          return buildEncoderStage(categories, width - Number(dropLast), input, output);
        }),
      );
      return call('PipelineModel', [
        ...encoders,
        ...interactions,
        ...buildAssemblerStages(parts, name),
        cleanup,
      ]);
    },
  },
});
