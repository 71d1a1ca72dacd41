import { fail, type Reporter } from '../../shared/problems';
import { formatNames, pluralize } from '../../shared/wording';

/** What the `audit_stages` probe finds, each for one column. */
export type Finding = { name: string; rows: number } & (
  | { kind: 'missing' | 'infinite' }
  | { kind: 'unseen'; values: (string | null)[]; unseen: string; usual: string | null }
);

const formatLevel = (level: string | null): string => level ?? '(missing)';

export function reportFindings(findings: Finding[], reporter: Reporter, canFix: boolean): void {
  for (const finding of findings) {
    if (finding.kind !== 'unseen') continue;
    const { name, values, rows, unseen, usual } = finding;
    const found = `"${name}" has ${formatNames(values.map(formatLevel))} in ${pluralize(rows, 'row')}, which training did not have.`;
    if (unseen === 'error') fail('unseen-category', found);
    if (unseen === 'own')
      reporter.note('unseen-category', `${found} They get a level of their own.`);
    else {
      const treated = `They are treated as "${formatLevel(usual)}", the most frequent value.`;
      reporter.warn('unseen-category', `${found} ${treated}`);
    }
  }
  const missing = findings.filter(({ kind }) => kind === 'missing');
  if (missing.length > 0) {
    const named = missing
      .slice(0, 4)
      .map(({ name, rows }) => `"${name}" has ${pluralize(rows, 'missing value')}`);
    const params = { columns: missing.map(({ name }) => name) };
    const fix = { kind: 'insert-before' as const, label: 'Insert Impute', type: 'impute', params };
    fail(
      'missing-values',
      `${named.join(', ')}. Impute them before the features are assembled, or drop those rows.`,
      canFix ? { fix } : {},
    );
  }
  const infinite = findings.find(({ kind }) => kind === 'infinite');
  if (!infinite) return;
  const count = pluralize(infinite.rows, 'infinite value');
  fail(
    'infinite-values',
    `"${infinite.name}" has ${count}. Filter out those rows or replace the values.`,
  );
}
