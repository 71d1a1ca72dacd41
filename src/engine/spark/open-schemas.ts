import { unsupported } from '../codegen/unsupported';
import type { ChainLink } from '../kit/definition';
import type { SparkModel, SparkTable } from '../kit/spark-translation';
import type { PortValues } from '../pipeline/inputs';

type Values = PortValues<SparkTable, SparkModel>;

function collectStrings(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => [key, ...collectStrings(item)]);
}

/** Whole parameters, and names within expressions, quoted or not. */
function findProbabilityNames(params: Record<string, unknown>): string[] {
  const { expression, where, query, formula, ...plain } = params;
  const inCode = collectStrings([expression, where, query, formula]).flatMap((text) =>
    [
      ...text.matchAll(/"(probability_(?:[^"]|"")*)"|`(probability_[^`]*)`|\b(probability_\w+)/g),
    ].map(([, quoted, ticked, bare]) => quoted?.replaceAll('""', '"') ?? ticked ?? bare),
  );
  const { name, output, ...read } = plain;
  return [...inCode, ...collectStrings(read).filter((text) => text.startsWith('probability_'))];
}

/**
 * A classifier's classes, and so its probability columns, are known only after a run, but a script
 * is written before. So the ones that a node names are assumed to exist; Spark fails if not.
 */
export function addProbabilityColumns(values: Values, params: Record<string, unknown>): Values {
  const ports = Object.entries(values).map(([port, links]) => [
    port,
    links.map((link) => {
      const { value } = link;
      if (!('columns' in value) || !value.open) return link;
      const named = [...new Set(findProbabilityNames(params))]
        .filter((name) => !value.columns.some((column) => column.name === name))
        .map((name) => ({ name, type: 'number' as const }));
      return { ...link, value: { ...value, columns: [...value.columns, ...named] } };
    }),
  ]);
  return Object.fromEntries(ports);
}

/**
 * A Pivot's columns are also known only after a run. Most nodes would silently leave them out of
 * their code, so only those that name each column, or pass all of them on, may follow.
 */
export function addPivotColumns(values: Values, { type, params }: ChainLink): Values {
  const links = Object.values(values).flat();
  const link = links.find(({ value }) => 'pivotType' in value && value.pivotType);
  if (!link) return values;
  const table = link.value as SparkTable & Required<Pick<SparkTable, 'pivotType'>>;
  if (type === 'save') return values;
  if (!['select', 'unpivot'].includes(type) || !Array.isArray(params.columns))
    unsupported(
      'On Spark this node must know the columns of the Pivot above. List them there, under "Only these values".',
    );
  const named = [...new Set<string>(params.columns)]
    .filter((name) => !table.columns.some((column) => column.name === name))
    .map((name) => ({ name, type: table.pivotType }));
  const pivotType = type === 'select' ? undefined : table.pivotType;
  return {
    table: [{ ...link, value: { ...table, columns: [...table.columns, ...named], pivotType } }],
  };
}
