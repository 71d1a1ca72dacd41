import type { Command } from 'commander';
import { checkPlan, type NodeCheck } from '../engine/pipeline/check';
import { compile } from '../engine/pipeline/compile';
import { counted, problemOf, type Problem } from '../engine/problems';
import { openPipeline } from './open';
import { printable, problemLine } from './terminal';

const STATUSES = { ready: 'done', error: 'failed', blocked: 'skipped' } as const;

/** Shaped like the report of a run, with each table's columns but no rows. */
interface CheckReport {
  kindling: 1;
  engine: 'local';
  status: 'done' | 'failed';
  problems: Problem[];
  nodes: Record<string, Pick<NodeCheck, 'problems' | 'tables'> & { status: string }>;
}

async function checkFile(file: string): Promise<CheckReport> {
  const report: CheckReport = {
    kindling: 1,
    engine: 'local',
    status: 'failed',
    problems: [],
    nodes: {},
  };
  try {
    const { pipeline, folder } = await openPipeline(file);
    const checks = Object.entries((await checkPlan(compile(pipeline, folder))).nodes);
    const nodes = checks.map(([id, { status, problems, tables }]) => [
      id,
      { status: STATUSES[status], problems, tables },
    ]);
    const hasFailed = checks.some(([, check]) => check.status === 'error');
    return { ...report, status: hasFailed ? 'failed' : 'done', nodes: Object.fromEntries(nodes) };
  } catch (error) {
    return { ...report, problems: [problemOf(error)] };
  }
}

function checkText({ problems, nodes }: CheckReport): string {
  const lines = [
    ...problems.map(problemLine),
    ...Object.entries(nodes).flatMap(([id, node]) =>
      node.problems.map((problem) => `${printable(id)}: ${problemLine(problem)}`),
    ),
  ];
  return [
    ...lines,
    lines.length > 0 ? `${counted(lines.length, 'problem')}.` : 'No problems.',
  ].join('\n');
}

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description("list a pipeline's problems without training anything")
    .argument('<file>', 'a .kindling file, or an archive made by pack')
    .option('--json', 'print the report as JSON')
    .action(async (file: string, flags: { json?: boolean }) => {
      const report = await checkFile(file);
      console.log(flags.json ? JSON.stringify(report) : checkText(report));
      process.exitCode = report.status === 'done' ? 0 : 1;
    });
}
