import type { SparkModel, SparkTable } from '../kit/spark-translation';
import type { PortValues } from '../pipeline/inputs';

type Values = PortValues<SparkTable, SparkModel>;

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => [key, ...textsIn(item)]);
}

/** Whole parameters, and names within expressions, quoted or not. */
function probabilitiesIn(params: Record<string, unknown>): string[] {
  const { expression, where, query, formula, ...plain } = params;
  const inCode = textsIn([expression, where, query, formula]).flatMap((text) =>
    [
      ...text.matchAll(/"(probability_(?:[^"]|"")*)"|`(probability_[^`]*)`|\b(probability_\w+)/g),
    ].map(([, quoted, ticked, bare]) => quoted?.replaceAll('""', '"') ?? ticked ?? bare),
  );
  const { name, output, ...read } = plain;
  return [...inCode, ...textsIn(read).filter((text) => text.startsWith('probability_'))];
}

/**
 * A classifier's classes, and so its probability columns, are known only after a run, but a script
 * is written before. The ones that a node names are taken on trust; Spark says if one is not there.
 */
export function withNamedProbabilities(values: Values, params: Record<string, unknown>): Values {
  const ports = Object.entries(values).map(([port, links]) => [
    port,
    links.map(({ from, value }) => {
      if (!('columns' in value) || !value.open) return { from, value };
      const named = [...new Set(probabilitiesIn(params))]
        .filter((name) => !value.columns.some((column) => column.name === name))
        .map((name) => ({ name, type: 'number' as const }));
      return { from, value: { ...value, columns: [...value.columns, ...named] } };
    }),
  ]);
  return Object.fromEntries(ports);
}
