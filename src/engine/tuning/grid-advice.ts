import { createHash } from 'node:crypto';
import type { Fix, Reporter } from '../../shared/problems';
import type { ChainLink, InferContext, RunContext } from '../kit/definition';
import { METRICS, type MetricName } from '../recipe/assessment/metric';
import { listAncestry } from '../table/lineage';
import { listSources } from '../table/row-ids';
import type { Table } from '../table/types';
import { formatGridKey, type Setting } from './grid';
import { advance } from './refit';
import type { GridEntry } from './tune-view';

/** These judge the probabilities, and not the predicted classes. */
const BLIND_TO_THRESHOLD: MetricName[] = ['areaUnderROC', 'areaUnderPR', 'logLoss'];

const countValues = (values: unknown[]): number =>
  new Set(values.map((value) => JSON.stringify(value))).size;

function warnNotComparable(
  entry: GridEntry,
  grid: GridEntry[],
  what: string,
  reporter: Reporter,
): void {
  const key = formatGridKey(entry);
  const value = grid.filter((other) => other !== entry).map((other) => ({ ...other }));
  const fix: Fix = {
    kind: 'set-param',
    label: `Take "${key}" out of the grid`,
    param: 'grid',
    value,
  };
  reporter.warn(
    'candidates-not-comparable',
    `"${key}" changes ${what}, so the best score may only mean the easiest task. ` +
      'Compare such choices with Compare models, on the same test rows.',
    { param: 'grid', fix },
  );
}

/** Whether the link computes the label's values. Filling gaps and numbering classes do not count. */
function makesLabel({ type, params }: ChainLink, context: InferContext): boolean {
  const { label } = context.inputs.model();
  if (!label || type === 'string-indexer' || context.registry.get(type).step?.filledRows)
    return false;
  const sources = [params.column, params.columns].flat();
  return listAncestry(label).some(
    (form) =>
      form.kind === 'step' &&
      form.step === type &&
      (form.name === params.name || form.inputs.some(({ name }) => sources.includes(name))),
  );
}

/** The mistakes that the grid shows by itself. Of two classes, the default metric is AUC. */
export function adviseOnGrid(
  grid: GridEntry[],
  chain: ChainLink[],
  chosen: MetricName | undefined,
  context: InferContext,
): void {
  const metric = chosen ?? 'areaUnderROC';
  const model = chain[chain.length - 1];
  for (const entry of grid.filter(({ values }) => countValues(values) > 1)) {
    const { node, param, values } = entry;
    if (node === model.id && param === 'threshold' && BLIND_TO_THRESHOLD.includes(metric)) {
      context.warn(
        'metric-ignores-threshold',
        `${METRICS[metric].label} is the same at every threshold, so the first one wins by default. Choose a metric of the predicted classes.`,
        {
          param: 'metric',
          fix: { kind: 'set-param', label: 'Tune for F1', param: 'metric', value: 'f1' },
        },
      );
    }
    const labels = values.map((value) => String(value).split('~')[0].trim());
    const namesLabel =
      node === model.id
        ? param === 'label'
        : param === 'formula' && model.params.label === undefined;
    const changesLabel = namesLabel
      ? countValues(labels) > 1
      : chain.some((link) => link.id === node && makesLabel(link, context));
    if (changesLabel) warnNotComparable(entry, grid, 'the label', context);
  }
}

const choosesRows = ({ type }: ChainLink, { registry }: InferContext): boolean =>
  registry.get(type).inFolds === 'both' && !['select', 'sort'].includes(type);

/** Without the rows, as on Spark: any parameter of a filter may change them. */
export function adviseOnTunedFilters(
  grid: GridEntry[],
  chain: ChainLink[],
  context: InferContext,
): void {
  const entry = grid.find(
    ({ node, values }) =>
      countValues(values) > 1 &&
      chain.some((link) => link.id === node && choosesRows(link, context)),
  );
  if (entry) warnNotComparable(entry, grid, 'which rows are scored', context);
}

function identifyRows(table: Table): string {
  const rows = listSources(table)[0]?.rows;
  const hash = createHash('sha1').update(String(table.rowCount));
  return (rows ? hash.update(rows.toSorted()) : hash).digest('hex');
}

/** Takes the rows through each candidate's filters, and warns if they keep different ones. */
export async function adviseOnScoredRows(
  grid: GridEntry[],
  settings: Setting[],
  context: RunContext,
): Promise<void> {
  const end = settings[0].chain.findLastIndex((link) => choosesRows(link, context)) + 1;
  const above = settings[0].chain.slice(0, end).map(({ id }) => id);
  const top = context.inputs.table('top');
  const surroundings = { ...context, isTrial: true, wantsView: false, progress: () => undefined };
  const known = new Map<string, string>();
  const findKeptRows = async ({ chain }: Setting): Promise<string> => {
    const key = JSON.stringify(chain.slice(0, end));
    if (known.has(key)) return known.get(key) as string;
    let parts = { training: top, validation: top };
    for (const link of chain.slice(0, end)) parts = await advance(parts, link, surroundings);
    const kept =
      parts.validation.rowCount === top.rowCount ? 'all' : identifyRows(parts.validation);
    known.set(key, kept);
    return kept;
  };
  for (const entry of grid.filter(({ node }) => above.includes(node))) {
    // The candidates that differ from the first in this entry alone.
    const key = formatGridKey(entry);
    const getOthers = ({ params }: Setting): string => JSON.stringify({ ...params, [key]: null });
    const kept = new Set<string>();
    for (const setting of settings.filter((each) => getOthers(each) === getOthers(settings[0]))) {
      kept.add(await findKeptRows(setting));
      if (kept.size > 1) return warnNotComparable(entry, grid, 'which rows are scored', context);
    }
  }
}
