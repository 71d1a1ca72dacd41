import { parse } from 'node:path';
import type { Json } from '../../shared/json';
import type { Pipeline, PipelineNode, PipelineNote } from '../../shared/pipeline';
import { fail, ProblemError, type Problem } from '../../shared/problems';
import type { Assessment } from '../inspect/starter-question';
import type { ColumnSummary } from '../pipeline/check';
import { COLUMN_PITCH, layOut } from '../pipeline/layout';
import type { Engine } from '../service/engine';

const DATE_PARTS = { date: ['month', 'dayofweek'], timestamp: ['hour', 'dayofweek'] };
const PART_TITLES: Record<string, string> = { month: 'Month', hour: 'Hour', dayofweek: 'Weekday' };
const MAX_DATE_COLUMNS = 2;
const MAX_NOTED_COLUMNS = 6;
const NOTE_LINE_HEIGHT = 23;

function createLoadPipeline(path: string): Pipeline {
  return { kindling: 1, nodes: [{ id: 'load', type: 'load', params: { path } }] };
}

function throwIfError(problems: Problem[]): void {
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new ProblemError(error);
}

/** The columns of a data file, from a sample. */
export async function starterColumns(
  engine: Engine,
  folder: string,
  path: string,
): Promise<ColumnSummary[]> {
  const { load } = (await engine.check(createLoadPipeline(path), folder)).nodes;
  throwIfError(load.problems);
  return load.tables.table.columns;
}

class Chain {
  readonly nodes: PipelineNode[];
  private end = 'load';

  constructor(path: string) {
    this.nodes = createLoadPipeline(path).nodes;
  }

  add(id: string, type: string, params: Record<string, Json>, title?: string): void {
    this.branch(id, type, params, title);
    this.end = type === 'split' ? `${id}.train` : id;
  }

  branch(id: string, type: string, params: Record<string, Json>, title?: string): void {
    this.nodes.push({ id, type, title, inputs: { table: this.end }, params });
  }
}

function addPreparation(
  chain: Chain,
  label: string,
  { task, missingLabels, usable, leftOut }: Assessment,
): void {
  const dates = usable
    .filter(({ type }) => type === 'date' || type === 'timestamp')
    .slice(0, MAX_DATE_COLUMNS);
  const hasText = usable.some(({ type }) => type === 'text');
  const hasNumbers =
    dates.length > 0 || usable.some(({ type }) => ['integer', 'number', 'boolean'].includes(type));
  if (!hasText && !hasNumbers)
    fail('no-features', `No other column of this file can help to predict "${label}".`);

  if (missingLabels > 0) chain.add('labelled', 'drop-missing', { columns: [label] });
  if (leftOut.length > 0)
    chain.add('select', 'select', { columns: { except: leftOut.map(({ name }) => name) } });
  dates.forEach(({ name, type }, i) => {
    // Later dates, such as the end of a trip, mostly repeat the first.
    for (const part of DATE_PARTS[type as keyof typeof DATE_PARTS].slice(
      0,
      i === 0 ? undefined : 1,
    )) {
      const expression = `${part}("${name.replaceAll('"', '""')}")`;
      chain.add(
        i === 0 ? part : `${part}-${i + 1}`,
        'derive',
        {
          name: `${name} ${part}`,
          expression,
        },
        `${PART_TITLES[part]} of ${name}`,
      );
    }
  });
  chain.add('split', 'split', task === 'classification' ? { stratify: label } : {});
  if (hasNumbers)
    chain.add('impute', 'impute', {
      columns: { types: ['numeric'], except: [label] },
      numbers: 'median',
    });
  if (hasText)
    chain.add('encode', 'one-hot', {
      columns: { types: ['text'], except: [label] },
      unseen: 'own',
    });
  chain.add('assemble', 'assemble', { columns: { types: ['numeric', 'vector'], except: [label] } });
}

function addModels(chain: Chain, label: string, { task, spread }: Assessment): void {
  const isClassifier = task === 'classification';
  // A light ridge keeps redundant columns harmless. MLlib divides it by the label's standard deviation.
  const regParam = isClassifier ? 0.01 : Number((0.01 * spread).toPrecision(1));
  chain.branch('linear', isClassifier ? 'logistic-regression' : 'linear-regression', {
    label,
    regParam,
  });
  chain.branch('boosting', 'gradient-boosting', { label, task, maxIter: 50, maxDepth: 4 });
  const evaluator = isClassifier ? 'evaluate-classifier' : 'evaluate-regressor';
  chain.nodes.push(
    {
      id: 'test-linear',
      type: evaluator,
      title: 'Evaluate linear',
      inputs: { model: 'linear', table: 'split.test' },
    },
    {
      id: 'compare',
      type: 'compare-models',
      inputs: { models: ['linear', 'boosting'], table: 'split.test' },
    },
    {
      id: 'test-boosting',
      type: evaluator,
      title: 'Evaluate boosting',
      inputs: { model: 'boosting', table: 'split.test' },
    },
  );
}

function createNotes({ leftOut }: Assessment): PipelineNote[] {
  if (leftOut.length === 0) return [];
  const lines = [
    'Select columns leaves out:',
    ...leftOut.slice(0, MAX_NOTED_COLUMNS).map(({ name, reason }) => `• "${name}" ${reason}`),
  ];
  if (leftOut.length > MAX_NOTED_COLUMNS)
    lines.push(`• and ${leftOut.length - MAX_NOTED_COLUMNS} more`);
  const height = (lines.length + 1) * NOTE_LINE_HEIGHT;
  return [
    {
      id: 'left-out',
      text: lines.join('\n'),
      at: [0, -height - 24],
      size: [COLUMN_PITCH * 1.75, height],
    },
  ];
}

/** Builds and lays out a pipeline that predicts `label` from the rest of a data file. */
export async function starterPipeline(
  engine: Engine,
  folder: string,
  path: string,
  label: string,
): Promise<Pipeline> {
  const { load } = (await engine.run(createLoadPipeline(path), folder, { views: true })).nodes;
  throwIfError(load.problems);
  const assessment = await engine.ask(load.fingerprint, 'assess', { label });
  const chain = new Chain(path);
  addPreparation(chain, label, assessment);
  addModels(chain, label, assessment);
  return layOut({
    kindling: 1,
    name: `Predict ${label} from ${parse(path).base}`,
    nodes: chain.nodes,
    notes: createNotes(assessment),
  });
}
