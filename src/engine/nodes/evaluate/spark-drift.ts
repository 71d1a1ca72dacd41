import { ProblemError, silentReporter } from '../../../shared/problems';
import type { ReportContext, SparkModel, SparkTable } from '../../kit/spark-translation';
import { DriftCheck, type Compared } from '../../recipe/drift/drift';
import type { Binding } from '../../recipe/matching/recipe-graph';
import { conformColumn } from '../../recipe/replay/conform';
import { collectProfiles } from '../../table/history';
import { getLineage, skipRenames } from '../../table/lineage';
import { findColumn } from '../../table/schema';

/** Compares a sample of the supplied columns with the model's profiles. */
export async function fetchDrift(
  model: SparkModel,
  table: SparkTable,
  supplied: Binding[],
  context: ReportContext,
): Promise<DriftCheck> {
  const drift = new DriftCheck();
  const profiles = collectProfiles(context.trained(model)?.history ?? []);
  const nodes = supplied.map(({ node }) => ({ name: node.name, type: node.type, lineage: node }));
  const fitted = context
    .outline({ ...table, columns: nodes })
    .columns.map(getLineage)
    .map(skipRenames);
  const profiled = supplied.flatMap(({ column }, i) => {
    const profile = profiles.get(fitted[i].id);
    return profile ? [{ column, node: fitted[i], profile }] : [];
  });
  if (profiled.length === 0) return drift;
  const sample = await context.sampleColumns(table, [
    ...new Set(profiled.map(({ column }) => column)),
  ]);
  const compared = profiled.flatMap(({ column, node, profile }): Compared[] => {
    try {
      const given = findColumn(sample, column.name);
      return [{ key: node.id, profile, column: conformColumn(given, node, silentReporter) }];
    } catch (error) {
      // Scoring reports such a column itself.
      if (error instanceof ProblemError) return [];
      throw error;
    }
  });
  drift.add(compared);
  return drift;
}
