import type { Command } from 'commander';
import { registry } from '../engine/nodes/registry';
import { checkPlan } from '../engine/pipeline/check';
import { compile } from '../engine/pipeline/compile';
import { checkReport } from '../engine/runtime/check-report';
import { failedReport, type CheckReport } from '../engine/runtime/report';
import { openPipeline } from '../host/archive/open';
import { toProblem } from '../shared/problems';
import { pluralize } from '../shared/wording';
import { escapeControls, formatProblem } from './terminal';

async function checkFile(file: string): Promise<CheckReport> {
  try {
    const { pipeline, folder } = await openPipeline(file);
    return checkReport(await checkPlan(compile(pipeline, folder, registry), registry));
  } catch (error) {
    return failedReport(toProblem(error));
  }
}

function formatCheck({ problems, nodes }: CheckReport): string {
  const lines = [
    ...problems.map(formatProblem),
    ...Object.entries(nodes).flatMap(([id, node]) =>
      node.problems.map((problem) => `${escapeControls(id)}: ${formatProblem(problem)}`),
    ),
  ];
  return [
    ...lines,
    lines.length > 0 ? `${pluralize(lines.length, 'problem')}.` : 'No problems.',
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
      console.log(flags.json ? JSON.stringify(report) : formatCheck(report));
      process.exitCode = report.status === 'done' ? 0 : 1;
    });
}
