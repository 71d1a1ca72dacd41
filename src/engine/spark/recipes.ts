import { fail, silentReporter, type Reporter } from '../../shared/problems';
import { call, type Code, type Value } from '../codegen/python';
import { unsupported } from '../codegen/unsupported';
import type { Recipe, SparkModel } from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { matchColumns } from '../recipe/matching/match-columns';
import type { MatchContext, Reading } from '../recipe/matching/reading';
import { failAsAmbiguous, reportIgnored, reportReading } from '../recipe/matching/reading-problems';
import { remakesForLabel } from '../recipe/replay/replay';
import { describeMismatch, listMismatches } from '../recipe/replay/reread';
import { hashValue } from '../table/hash';
import { isRename, withInputs, type Lineage, type StepLineage } from '../table/lineage';
import { getColumnNames } from '../table/schema';
import type { Schema } from '../table/types';
import {
  arrangeStages,
  buildConversionStages,
  type FittedStage,
  type Slot,
  type Task,
} from './recipe-stages';

type Purpose = 'features' | 'label';

/** The columns of `output` that a step has made. */
export function findNewColumns(input: Schema, output: Schema): StepLineage[] {
  const old = new Set(input.columns.map(({ lineage }) => lineage));
  return output.columns.flatMap(({ lineage }) =>
    lineage?.kind === 'step' && !old.has(lineage) ? [lineage] : [],
  );
}

/** A script is written before any row is read, so it cannot choose between readings by their values. */
function chooseReading(
  wanted: Lineage[],
  table: Schema,
  matching: MatchContext,
  reporter: Reporter,
  purpose: Purpose = 'features',
): Reading {
  const readings = matchColumns(wanted, table, matching).filter(({ isUnlikely }) => !isUnlikely);
  if (readings.length > 1)
    failAsAmbiguous(readings, 'on Spark their values are not compared', matching);
  const [reading] = readings;
  for (const mismatch of listMismatches(reading.bindings.values())) {
    if (mismatch.setting === 'missing') reporter.warn('misread-column', describeMismatch(mismatch));
    else if (mismatch.setting !== 'types') fail('misread-column', describeMismatch(mismatch));
  }
  const context = { ...matching, warn: reporter.warn, note: reporter.note };
  for (const { column, node } of reading.bindings.values()) {
    if ((column.type === 'text') === (node.type === 'text')) continue;
    const message = `As in the training file, "${column.name}" is read as ${node.type}.`;
    reporter.note('converted-column', message);
  }
  // The features' reading has already named the table.
  if (purpose === 'features' || !reading.table) reportReading(reading, context);
  for (const ignored of reading.ignored) reportIgnored(ignored, context);
  return reading;
}

/** Knows which stage makes each column, and so which stages a table lacks to be scored. */
export class Recipes {
  private readonly byId = new Map<string, FittedStage>();
  /** Join and Append make lineages that apply a recorded step to other sources. */
  private readonly byShape = new Map<string, FittedStage>();
  private readonly byVariable = new Map<string, FittedStage>();

  /**
   * Records the columns that a step makes. Before a run there is no fitted state to tell two fits
   * of a step apart, so `key` goes into the hashes of its columns instead.
   */
  record(input: Schema, output: Schema, key: string, fitted: Code): Schema {
    const made = new Set<Lineage | undefined>(findNewColumns(input, output));
    const columns = output.columns.map((field) => {
      const planned = field.lineage;
      if (planned?.kind !== 'step' || !made.has(planned) || planned.step === 'rename') return field;
      const shape = hashValue([key, planned.shape]);
      const lineage = withInputs({ ...planned, shape }, planned.inputs);
      this.add(lineage, fitted);
      return { ...field, lineage };
    });
    return { ...output, columns };
  }

  /** Stages are added in the order in which they have to run. */
  add(lineage: StepLineage, fitted: Code): void {
    const fresh: FittedStage = { fitted, order: this.byVariable.size, makes: new Set() };
    const stage = this.byVariable.get(fitted.text) ?? fresh;
    this.byVariable.set(fitted.text, stage);
    if (!this.byId.has(lineage.id)) this.byId.set(lineage.id, stage);
    if (!this.byShape.has(lineage.shape)) this.byShape.set(lineage.shape, stage);
    stage.makes.add(lineage.name);
  }

  build(model: SparkModel, table: Schema, reporter: Reporter): Recipe {
    const features = model.variants ?? [model.features];
    const reading = chooseReading(features, table, { registry, model }, reporter);
    const stages = this.listStages(features, reading, table, 'features');
    return {
      pipeline: call('PipelineModel', [...stages, model.variable]),
      reads: [...new Set(reading.replayed.flatMap(({ inputs }) => inputs.map(({ name }) => name)))],
      supplied: [...reading.bindings.values()],
      labelled: (rows) => {
        if (!model.label) return rows;
        const matching = { registry, model, remakes: remakesForLabel };
        const own = chooseReading([model.label], table, matching, reporter, 'label');
        // The label and the features must be read from the same table on the way.
        if (own.table) chooseReading([model.label, ...features], table, matching, silentReporter);
        const labelStages = this.listStages([model.label], own, table, 'label');
        return labelStages.length === 0 ? rows : call('apply_stages', labelStages, rows);
      },
    };
  }

  private listStages(
    wanted: Lineage[],
    reading: Reading,
    table: Schema,
    purpose: Purpose,
  ): Value[] {
    const isSkipped = (node: StepLineage): boolean =>
      isRename(node) || (purpose === 'label' && Boolean(registry.get(node.step).step?.filledRows));
    const findKey = (node: Lineage): string => {
      if (node.kind !== 'step' || reading.bindings.has(node.id)) return node.id;
      if (isSkipped(node)) return findKey(node.inputs[0]);
      // The candidates of Tune share their stages, of which only the best one will run.
      const stage = this.byId.get(node.id);
      return stage && wanted.length > 1 ? `${stage.order} ${node.name}` : node.id;
    };
    const toSlot = (node: Lineage): Slot => ({ key: findKey(node), name: node.name });
    const tasks = new Map<string, Task>();
    for (const node of reading.replayed.filter((each) => !isSkipped(each))) {
      const stage =
        this.byId.get(node.id) ??
        this.byShape.get(node.shape) ??
        unsupported(`On Spark, a model cannot repeat ${registry.get(node.step).title}.`);
      const isLabelIndex = purpose === 'label' && node.step === 'string-indexer';
      const code = isLabelIndex
        ? call('to_label_indexer', stage.fitted, node.inputs[0].name)
        : undefined;
      const inputs = [...(tasks.get(findKey(node))?.inputs ?? []), ...node.inputs.map(toSlot)];
      tasks.set(findKey(node), { ...toSlot(node), stage, inputs, code });
    }
    const bindings = [...reading.bindings.values()];
    const places = new Map(bindings.map(({ node, column }) => [node.id, column.name]));
    return [
      ...buildConversionStages(bindings),
      ...arrangeStages([...tasks.values()], wanted.map(toSlot), places, getColumnNames(table)),
    ];
  }
}
