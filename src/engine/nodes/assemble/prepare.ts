import { WandSparkles } from 'lucide';
import { ownValue } from '../../../shared/json';
import { fail, type NodeSketch, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { decideByLabel, decideByValues, type Decision } from '../../features/decisions';
import { guessRole, listRoles, ROLES, type Role } from '../../features/roles';
import { planEncoding, planParsing } from '../../features/step-plan';
import { defineNode, TABLE, type RunContext } from '../../kit/definition';
import { param } from '../../kit/params';
import { parseParams } from '../../kit/parse-params';
import { createInputs } from '../../pipeline/inputs';
import type { Model } from '../../recipe/model/model';
import { createStepLineage, getLineage } from '../../table/lineage';
import {
  chooseColumns,
  DISCRETE_TYPES,
  findColumn,
  lookUpColumn,
  withColumns,
  type ColumnChoice,
} from '../../table/schema';
import type { Column, Field, Schema, Table } from '../../table/types';
import { formatsParam } from '../clean/parse-text';
import { listSlotNames } from './assemble';

const OUTPUT = 'features';

export interface PreparedColumn {
  name: string;
  role: Role;
  reason: string;
  /** The types of the steps that read it. */
  steps: string[];
  /** How many slots of the vector come from it. */
  slots: number;
}

export interface PrepareView {
  /** In the table's order, each with the roles that it can have. */
  columns: (PreparedColumn & { choices: Role[] })[];
  roleNames: Record<Role, string>;
  /** The nodes that Expand into steps puts in its place. */
  steps: NodeSketch[];
}

interface Choices {
  label?: string;
  columns: ColumnChoice;
  roles: Record<string, Role>;
}

function chooseCandidates<T extends Field>(
  schema: Schema & { columns: T[] },
  { label = schema.label, columns, roles }: Choices,
): T[] {
  if (label !== undefined) findColumn(schema, label, { param: 'label', types: DISCRETE_TYPES });
  for (const [name, role] of Object.entries(roles)) {
    const field = findColumn(schema, name, { param: 'roles' });
    if (listRoles(field).includes(role)) continue;
    const message = `"${name}" is ${field.type}, so its role is one of ${formatNames(listRoles(field))}.`;
    fail('bad-parameter', message, { param: 'roles' });
  }
  return chooseColumns<T>(schema, columns).filter(({ name }) => name !== label);
}

async function runSteps(steps: NodeSketch[], input: Table, context: RunContext): Promise<Table> {
  let table = input;
  for (const { type, params } of steps) {
    const step = context.registry.get(type);
    const inputs = createInputs<Table, Model>({ table: [{ from: 'table', value: table }] });
    const { tables } = await step.run(parseParams(step, params), { ...context, inputs });
    table = tables?.table ?? table;
  }
  return table;
}

function warnOfLeaks(
  decisions: Decision[],
  roles: Choices['roles'],
  input: Table,
  reporter: Reporter,
): void {
  for (const { name, reason } of decisions.filter(({ isLeak }) => isLeak)) {
    const value = { ...roles, [name]: guessUsableRole(findColumn(input, name)) };
    reporter.warn(
      'leak-left-out',
      `"${name}" ${reason}, so it is left out. Use it only if it is really known before the outcome.`,
      { fix: { kind: 'set-param', label: `Use "${name}"`, param: 'roles', value } },
    );
  }
}

function guessUsableRole(column: Column): Role {
  const { role } = guessRole(column);
  return role === 'ignore' ? listRoles(column)[0] : role;
}

/** The vectors that the steps made, by the column that they read first. */
function groupVectors(input: Table, encoded: Table): Map<string, Column[]> {
  const vectors = new Map<string, Column[]>();
  for (const column of encoded.columns.filter(({ type }) => type === 'vector')) {
    const lineage = getLineage(column);
    const isNew = lineage.kind === 'step' && !lookUpColumn(input, column.name);
    const { name } = isNew ? lineage.inputs[0] : column;
    vectors.set(name, [...(vectors.get(name) ?? []), column]);
  }
  return vectors;
}

function describeColumns(
  decisions: Decision[],
  steps: NodeSketch[],
  vectors: Column[][],
): PreparedColumn[] {
  const read = steps.map(
    ({ params: { columns, types } }) =>
      new Set(Array.isArray(columns) ? columns : Object.keys(types as object)),
  );
  return decisions.map(({ name, role, reason }, position) => ({
    name,
    role,
    reason,
    steps: steps.filter((_, i) => role !== 'ignore' && read[i].has(name)).map(({ type }) => type),
    slots: vectors[position].reduce((sum, vector) => sum + listSlotNames(vector).length, 0),
  }));
}

function failWithoutFeatures(decisions: Decision[]): never {
  const reasons = decisions.slice(0, 4).map(({ name, reason }) => ` "${name}" ${reason}.`);
  return fail('no-features', `No column is left to learn from.${reasons.join('')}`, {
    param: 'roles',
  });
}

export const prepare = defineNode({
  type: 'prepare',
  category: 'assemble',
  title: 'Prepare features',
  help: 'Turns a raw table into the vector "features": it reads amounts and dates written as text, fills gaps, encodes categories and free text, and leaves out identifiers and leaks.',
  icon: WandSparkles,
  keywords: ['automatic', 'preprocess', 'vectorize', 'tablevectorizer', 'feature engineering'],
  inputs: [TABLE],
  outputs: [TABLE],
  learns: true,
  inFolds: 'training',
  params: {
    label: param
      .column({
        label: 'Column to predict',
        help: 'It stays out of the features, and the models below predict it. Leave it empty for clustering.',
        types: DISCRETE_TYPES,
      })
      .optional(),
    columns: param
      .columns({
        label: 'Columns',
        help: 'The columns to consider, apart from the label.',
        advanced: true,
      })
      .default({}),
    roles: param
      .mapping({
        label: 'Roles',
        help: 'Replaces the role that was found for a column.',
        options: ROLES,
      })
      .default({}),
    formats: formatsParam,
    seed: param.seed(),
  },
  testParams: { label: 'label' },
  summary: ({ label }) =>
    label === undefined ? 'Make features' : `Make features to predict ${label}`,

  infer(params, { inputs }) {
    const schema = inputs.table();
    // Only the rows show which of the other columns are used.
    const certain = chooseCandidates(schema, params).filter(
      ({ name }) => (ownValue(params.roles, name) ?? 'ignore') !== 'ignore',
    );
    const field: Field = { name: OUTPUT, type: 'vector' };
    const lineage = createStepLineage(field, 'assemble', null, certain.map(getLineage));
    const table = withColumns(schema, [{ ...field, lineage: { ...lineage, learned: true } }]);
    return { tables: { table: { ...table, label: params.label ?? schema.label } } };
  },

  async run(params, context) {
    const input = context.inputs.table();
    if (input.rowCount === 0) fail('empty-table', 'There are no rows to learn from.');
    const { label = input.label, roles, formats, seed } = params;
    const labelColumn = label === undefined ? undefined : findColumn(input, label);
    const guesses = decideByValues(
      input,
      chooseCandidates<Column>(input, params),
      labelColumn,
      roles,
    );
    const parsing = planParsing(input, guesses, formats);
    const parsed = await runSteps(parsing, input, context);
    const decisions = label === undefined ? guesses : decideByLabel(parsed, guesses, label);
    warnOfLeaks(decisions, roles, input, context);

    const encoding = planEncoding(parsed, decisions, label, seed);
    const encoded = await runSteps(encoding, parsed, context);
    const made = groupVectors(input, encoded);
    const vectors = decisions.map(({ name, role }) =>
      role === 'ignore' ? [] : (made.get(name) ?? []),
    );
    const names = vectors.flat().map(({ name }) => name);
    if (names.length === 0) failWithoutFeatures(decisions);
    const assembling = { type: 'assemble', params: { columns: names } };
    const features = findColumn(await runSteps([assembling], encoded, context), OUTPUT);

    const steps = [...parsing, ...encoding];
    const columns = describeColumns(decisions, steps, vectors);
    const slots = listSlotNames(features);
    const view: PrepareView = {
      columns: columns.map((each) => ({
        ...each,
        choices: listRoles(findColumn(input, each.name)),
      })),
      roleNames: ROLES,
      steps: [...steps, assembling],
    };
    return {
      tables: { table: { ...withColumns(input, [features]), label } },
      result: {
        columns: Object.fromEntries(columns.map(({ name, ...rest }) => [name, rest])),
        slots,
      },
      view,
      headline: pluralize(slots.length, 'feature'),
    };
  },

  spark: {
    unsupported:
      'Prepare features chooses its steps from the rows, and does not run on Spark. Use Impute, One-hot encode and Assemble.',
  },
});
