import { fail, type Reporter } from '../../shared/problems';
import { call, construct, sqlName, type Call, type Code, type Value } from '../codegen/python';
import type { Recipe, SparkModel } from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { isReadyMade, startingColumn } from '../recipe/replay';
import { hashOf } from '../table/hash';
import { lineageOf, type Lineage, type StepLineage } from '../table/lineage';
import { matchesType, namesOf } from '../table/schema';
import type { Schema } from '../table/types';

/** A fitted stage of the script. It makes all its columns at once. */
interface Maker {
  fitted: Code;
  order: number;
  reads: Set<string>;
  makes: Set<string>;
}

/** What replaying some lineages on one table takes. */
interface Needs {
  makers: Set<Maker>;
  reads: Set<string>;
  /** Columns of another type than in training, with the SQL that converts each. */
  conversions: Map<string, string>;
}

/** The columns of `output` that a step has made. */
export function madeColumns(input: Schema, output: Schema): StepLineage[] {
  const old = new Set(input.columns.map(({ lineage }) => lineage));
  return output.columns.flatMap(({ lineage }) =>
    lineage?.kind === 'step' && !old.has(lineage) ? [lineage] : [],
  );
}

function conversionOf(given: Schema['columns'][number], wanted: Lineage): string | undefined {
  const areNumeric = [given, wanted].every(({ type }) => matchesType(type, ['numeric']));
  const name = sqlName(given.name);
  if (wanted.type === 'boolean' && given.type === 'integer') return `${name} <> 0`;
  if (given.type === wanted.type || areNumeric) return undefined;
  if (wanted.type === 'text' && given.type !== 'vector') return `CAST(${name} AS STRING)`;
  if (wanted.type === 'timestamp' && given.type === 'date') return `CAST(${name} AS TIMESTAMP_NTZ)`;
  return fail(
    'wrong-type',
    `The model was trained with "${given.name}" as ${wanted.type}, but here it is ${given.type}. ` +
      'Set its type where the file is loaded.',
  );
}

/** Knows which stage makes each column, and so which stages a table lacks to be scored. */
export class Recipes {
  private readonly makers = new Map<string, Maker>();
  private readonly byVariable = new Map<string, Maker>();

  /**
   * Notes what a step makes. Before a run no state tells two fits of a step apart, so `key` goes
   * into the ids of its columns instead.
   */
  record(input: Schema, output: Schema, key: string, fitted: Code): Schema {
    const made = new Set<Lineage | undefined>(madeColumns(input, output));
    const columns = output.columns.map((field) => {
      if (!made.has(field.lineage)) return field;
      const lineage = { ...(field.lineage as StepLineage), id: hashOf([key, lineageOf(field).id]) };
      this.add(lineage, fitted);
      return { ...field, lineage };
    });
    return { ...output, columns };
  }

  /** Stages are added in the order in which they have to run. */
  add(lineage: StepLineage, fitted: Code): void {
    const order = this.byVariable.size;
    const fresh: Maker = { fitted, order, reads: new Set(), makes: new Set() };
    const maker = this.byVariable.get(fitted.text) ?? fresh;
    this.byVariable.set(fitted.text, maker);
    if (!this.makers.has(lineage.id)) this.makers.set(lineage.id, maker);
    lineage.inputs.forEach(({ name }) => maker.reads.add(name));
    maker.makes.add(lineage.name);
  }

  recipe(model: SparkModel, table: Schema, reporter: Reporter): Recipe {
    const needs = this.needsOf(model.variants ?? [model.features], table, 'features', reporter);
    return {
      pipeline: call('PipelineModel', [...stagesFor(needs, table), model.variable]),
      reads: [...needs.reads],
      labelled: (rows) => {
        const wanted = model.label ? [model.label] : [];
        const stages = stagesFor(this.needsOf(wanted, table, 'label', reporter), table);
        if (stages.length === 0) return rows;
        return call('apply_stages', stages, rows);
      },
    };
  }

  private needsOf(
    wanted: Lineage[],
    table: Schema,
    purpose: 'features' | 'label',
    reporter: Reporter,
  ): Needs {
    const needs: Needs = { makers: new Set(), reads: new Set(), conversions: new Map() };
    const present = new Set(table.columns.map(({ lineage }) => lineage?.id));
    const visit = (lineage: Lineage, seen: Set<string>): void => {
      if (seen.has(lineage.id)) return;
      seen.add(lineage.id);
      needs.reads.add(lineage.name);
      const maker = this.makers.get(lineage.id);
      if (maker && present.has(lineage.id) && !needs.makers.has(maker)) return;
      if (lineage.kind === 'step' && maker && !isReadyMade(lineage, table)) {
        const isFill = registry.get(lineage.step).step?.filledRows !== undefined;
        if (!isFill || purpose === 'features') needs.makers.add(maker);
        return lineage.inputs.forEach((input) => visit(input, seen));
      }
      if (lineage.kind === 'step') {
        const { title } = registry.get(lineage.step);
        reporter.note(
          'step-not-replayed',
          `"${lineage.name}" is used as it stands, because the columns that ${title} made it from are not here.`,
        );
      }
      const conversion = conversionOf(startingColumn(lineage, table, { registry }), lineage);
      if (conversion) needs.conversions.set(lineage.name, conversion);
    };
    // A stage that runs again remakes its other columns too, so those need their inputs as well.
    for (let known = -1; known !== needs.makers.size;) {
      known = needs.makers.size;
      const seen = new Set<string>();
      wanted.forEach((lineage) => visit(lineage, seen));
    }
    return needs;
  }
}

function stagesFor({ makers, conversions }: Needs, table: Schema): Value[] {
  const ordered = [...makers].sort((a, b) => a.order - b.order);
  // MLlib refuses to overwrite a column.
  const inTheWay = namesOf(table).filter((name) => {
    const first = ordered.find(({ reads, makes }) => reads.has(name) || makes.has(name));
    return first !== undefined && !first.reads.has(name);
  });
  const preparation: Call[] = [];
  if (conversions.size > 0) preparation.push(construct('WithColumns', { columns: conversions }));
  if (inTheWay.length > 0) preparation.push(construct('WithColumns', { drop: inTheWay }));
  return [...preparation, ...ordered.map(({ fitted }) => fitted)];
}
