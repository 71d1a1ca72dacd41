import type { NodeOutcome, Report, RunEvent } from '../engine/runtime/report';
import { isRecord } from '../shared/json';
import { Cancelled, type Problem } from '../shared/problems';
import { pluralize } from '../shared/wording';

/** Names and values come from files, so they must not be able to control the terminal. */
export function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    JSON.stringify(character)
      .slice(1, -1)
      .replace(/\p{Cc}/u, '?'),
  );
}

export function formatProblem({ severity, code, message }: Problem): string {
  return escapeControls(`${severity}: ${message} [${code}]`);
}

function formatNumber(value: unknown): string {
  return typeof value === 'number' ? String(Number(value.toPrecision(4))) : JSON.stringify(value);
}

function summarizeOutcome({ status, tables, headline }: NodeOutcome): string {
  if (status !== 'done') return status;
  const sizes = Object.entries(tables).map(([port, { rows, columns }]) => {
    const size = `${pluralize(rows, 'row')} × ${pluralize(columns.length, 'column')}`;
    return port === 'table' ? size : `${port} ${size}`;
  });
  return [headline, ...sizes].filter(Boolean).join(', ') || 'done';
}

function formatMetrics({ result }: NodeOutcome): string[] {
  const { metrics, best, intervals, baseline, verdict } = result;
  const lookUp = (record: unknown, name: string): unknown => isRecord(record) && record[name];
  const lines = [metrics, best]
    .filter(isRecord)
    .flatMap(Object.entries)
    .map(([name, value]) => {
      const [interval, other] = [
        lookUp(intervals, name),
        lookUp(lookUp(baseline, 'metrics'), name),
      ];
      const remarks = [
        Array.isArray(interval) && `95% interval ${interval.map(formatNumber).join(' to ')}`,
        typeof other === 'number' && `baseline ${formatNumber(other)}`,
      ].filter(Boolean);
      return `${name} ${formatNumber(value)}${remarks.length > 0 ? ` (${remarks.join(', ')})` : ''}`;
    });
  return [...lines, ...(typeof verdict === 'string' ? [verdict] : [])].map(escapeControls);
}

export function formatSummary(report: Report<NodeOutcome>): string {
  const width = Math.max(0, ...Object.keys(report.nodes).map((id) => id.length)) + 2;
  const lines = Object.entries(report.nodes).flatMap(([id, outcome]) => {
    const details = [...formatMetrics(outcome), ...outcome.problems.map(formatProblem)];
    return [
      escapeControls(id.padEnd(width) + summarizeOutcome(outcome)),
      ...details.map((line) => ' '.repeat(width + 2) + line),
    ];
  });
  return [
    ...lines,
    ...report.problems.map(formatProblem),
    report.status === 'done' ? 'Done.' : 'Failed.',
  ].join('\n');
}

export function showProgress(event: RunEvent): void {
  const clear = process.stderr.isTTY ? '\r\x1b[K' : '';
  const node = escapeControls(event.node);
  if (event.kind === 'finished') {
    const { status, seconds } = event.outcome;
    process.stderr.write(
      `${clear}${node}: ${status}${status === 'done' ? ` in ${seconds.toFixed(2)} s` : ''}\n`,
    );
  } else if (process.stderr.isTTY) {
    process.stderr.write(
      `${clear}${node}: ${event.kind === 'progress' ? `${Math.round(event.share * 100)}%` : 'running'}`,
    );
  }
}

/** Aborts on Ctrl+C or a request to terminate; a second one ends the process at once. */
export function createInterruptSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'])
    process.once(name, () => controller.abort(new Cancelled()));
  return controller.signal;
}
