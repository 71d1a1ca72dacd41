import { fail, type Reporter } from '../../shared/problems';
import { call, construct, sqlName, type Call, type Code, type Value } from '../codegen/python';
import type { Recipe, SparkModel } from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { findStartingColumn, isReadyMade } from '../recipe/replay';
import { hashValue } from '../table/hash';
import { getLineage, type Lineage, type StepLineage } from '../table/lineage';
import { getColumnNames, matchesType } from '../table/schema';
import type { Schema } from '../table/types';

/** A fitted stage of the script. It makes all its columns at once. */
interface FittedStage {
  fitted: Code;
  order: number;
  reads: Set<string>;
  makes: Set<string>;
}

/** What is needed to replay some lineages on one table. */
interface Needs {
  fittedStages: Set<FittedStage>;
  reads: Set<string>;
  /** Columns whose type differs from training, with the SQL that converts each. */
  conversions: Map<string, string>;
}

/** The columns of `output` that a step has made. */
export function findNewColumns(input: Schema, output: Schema): StepLineage[] {
  const old = new Set(input.columns.map(({ lineage }) => lineage));
  return output.columns.flatMap(({ lineage }) =>
    lineage?.kind === 'step' && !old.has(lineage) ? [lineage] : [],
  );
}

function getConversionSql(given: Schema['columns'][number], wanted: Lineage): string | undefined {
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
  private readonly fittedStages = new Map<string, FittedStage>();
  private readonly byVariable = new Map<string, FittedStage>();

  /**
   * Records the columns that a step makes. Before a run there is no fitted state to tell two fits
   * of a step apart, so `key` goes into the ids of its columns instead.
   */
  record(input: Schema, output: Schema, key: string, fitted: Code): Schema {
    const made = new Set<Lineage | undefined>(findNewColumns(input, output));
    const columns = output.columns.map((field) => {
      if (!made.has(field.lineage)) return field;
      const lineage = {
        ...(field.lineage as StepLineage),
        id: hashValue([key, getLineage(field).id]),
      };
      this.add(lineage, fitted);
      return { ...field, lineage };
    });
    return { ...output, columns };
  }

  /** Stages are added in the order in which they have to run. */
  add(lineage: StepLineage, fitted: Code): void {
    const order = this.byVariable.size;
    const fresh: FittedStage = { fitted, order, reads: new Set(), makes: new Set() };
    const stage = this.byVariable.get(fitted.text) ?? fresh;
    this.byVariable.set(fitted.text, stage);
    if (!this.fittedStages.has(lineage.id)) this.fittedStages.set(lineage.id, stage);
    lineage.inputs.forEach(({ name }) => stage.reads.add(name));
    stage.makes.add(lineage.name);
  }

  build(model: SparkModel, table: Schema, reporter: Reporter): Recipe {
    const needs = this.findNeeds(model.variants ?? [model.features], table, 'features', reporter);
    return {
      pipeline: call('PipelineModel', [...listStages(needs, table), model.variable]),
      reads: [...needs.reads],
      labelled: (rows) => {
        const wanted = model.label ? [model.label] : [];
        const stages = listStages(this.findNeeds(wanted, table, 'label', reporter), table);
        if (stages.length === 0) return rows;
        return call('apply_stages', stages, rows);
      },
    };
  }

  private findNeeds(
    wanted: Lineage[],
    table: Schema,
    purpose: 'features' | 'label',
    reporter: Reporter,
  ): Needs {
    const needs: Needs = { fittedStages: new Set(), reads: new Set(), conversions: new Map() };
    const present = new Set(table.columns.map(({ lineage }) => lineage?.id));
    const visit = (lineage: Lineage, seen: Set<string>): void => {
      if (seen.has(lineage.id)) return;
      seen.add(lineage.id);
      needs.reads.add(lineage.name);
      const stage = this.fittedStages.get(lineage.id);
      if (stage && present.has(lineage.id) && !needs.fittedStages.has(stage)) return;
      if (lineage.kind === 'step' && stage && !isReadyMade(lineage, table)) {
        const isFill = registry.get(lineage.step).step?.filledRows !== undefined;
        if (!isFill || purpose === 'features') needs.fittedStages.add(stage);
        return lineage.inputs.forEach((input) => visit(input, seen));
      }
      if (lineage.kind === 'step') {
        const { title } = registry.get(lineage.step);
        reporter.note(
          'step-not-replayed',
          `"${lineage.name}" is used as it is, because the columns that ${title} made it from are not in this table.`,
        );
      }
      const conversion = getConversionSql(
        findStartingColumn(lineage, table, { registry }),
        lineage,
      );
      if (conversion) needs.conversions.set(lineage.name, conversion);
    };
    // A stage that runs again remakes its other columns too, so those need their inputs as well.
    for (let known = -1; known !== needs.fittedStages.size;) {
      known = needs.fittedStages.size;
      const seen = new Set<string>();
      wanted.forEach((lineage) => visit(lineage, seen));
    }
    return needs;
  }
}

function listStages({ fittedStages, conversions }: Needs, table: Schema): Value[] {
  const ordered = [...fittedStages].sort((a, b) => a.order - b.order);
  // MLlib refuses to overwrite a column.
  const conflicting = getColumnNames(table).filter((name) => {
    const first = ordered.find(({ reads, makes }) => reads.has(name) || makes.has(name));
    return first !== undefined && !first.reads.has(name);
  });
  const preparation: Call[] = [];
  if (conversions.size > 0) preparation.push(construct('WithColumns', { columns: conversions }));
  if (conflicting.length > 0) preparation.push(construct('WithColumns', { drop: conflicting }));
  return [...preparation, ...ordered.map(({ fitted }) => fitted)];
}
