import type { Check } from '../pipeline/check';
import type { CheckReport } from './report';

const CHECK_STATUSES = { ready: 'done', error: 'failed', blocked: 'skipped' } as const;

export function checkReport(check: Check): CheckReport {
  const checks = Object.entries(check.nodes);
  const nodes = checks.map(([id, { status, problems, tables }]) => [
    id,
    { status: CHECK_STATUSES[status], problems, tables },
  ]);
  const status = checks.some(([, node]) => node.status === 'error') ? 'failed' : 'done';
  return { kindling: 1, engine: 'local', status, problems: [], nodes: Object.fromEntries(nodes) };
}
