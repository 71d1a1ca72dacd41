import { CommanderError, InvalidArgumentError, type Command } from 'commander';
import { problemOf } from '../engine/problems';
import { Engine } from '../engine/runtime/engine';
import {
  failedReport,
  publicReport,
  type NodeOutcome,
  type Report,
} from '../engine/runtime/report';
import { WORKER_FILE } from './built-files';
import { openPipeline } from './open';
import { collectOverride, withOverrides, type Override } from './overrides';
import { interruption, showProgress, summaryText } from './terminal';

interface RunFlags {
  json?: boolean;
  head: number;
  set?: Override[];
}

function rowCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number of rows.');
  return Number(text);
}

async function runFile(
  file: string,
  flags: RunFlags,
  command: Command,
): Promise<Report<NodeOutcome>> {
  const opened = await openPipeline(file);
  const pipeline = withOverrides(opened.pipeline, flags.set ?? [], (message) =>
    command.error(message),
  );
  const options = { writes: true, head: flags.head, signal: interruption(), onEvent: showProgress };
  return new Engine({ workerFile: WORKER_FILE }).run(pipeline, opened.folder, options);
}

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run a pipeline')
    .argument('<file>', 'a .kindling file, or an archive made by pack')
    .option('--json', 'print the report as JSON')
    .option('--head <n>', 'rows of each table in the report', rowCount, 10)
    .option(
      '--set <node.param=value>',
      'override a parameter; the value is JSON, else text',
      collectOverride,
    )
    .action(async (file: string, flags: RunFlags, command: Command) => {
      const report = await runFile(file, flags, command).catch((error: unknown) => {
        if (error instanceof CommanderError) throw error;
        return failedReport(problemOf(error));
      });
      console.log(flags.json ? JSON.stringify(publicReport(report)) : summaryText(report));
      process.exitCode = report.status === 'done' ? 0 : 1;
    });
}
