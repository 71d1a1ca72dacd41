import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { CommanderError, InvalidArgumentError, Option, type Command } from 'commander';
import { writeAtomically } from '../engine/files/atomic';
import {
  failedReport,
  publicReport,
  type NodeOutcome,
  type Report,
} from '../engine/runtime/report';
import { Engine } from '../engine/service/engine';
import { openPipeline } from '../host/archive/open';
import { WORKER_FILE } from '../host/built-files';
import type { Pipeline } from '../shared/pipeline';
import { toProblem } from '../shared/problems';
import { applyOverrides, collectOverride, type Override } from './overrides';
import {
  addConnectionOptions,
  parseConnection,
  withSpark,
  type ConnectionFlags,
} from './spark-options';
import { createInterruptSignal, formatSummary, showProgress } from './terminal';

interface RunFlags extends ConnectionFlags {
  engine: Report['engine'];
  json?: boolean;
  report?: string;
  head: number;
  set?: Override[];
}

function parseRowCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number of rows.');
  return Number(text);
}

/** A page that cannot be written fails the run, but its results are still reported. */
async function writeHtmlReport(
  path: string,
  pipeline: Pipeline,
  report: Report<NodeOutcome>,
): Promise<Report<NodeOutcome>> {
  try {
    const html = await (await import('../report')).renderReport(pipeline, report);
    await writeAtomically(resolve(path), (temporary) => writeFile(temporary, html));
    return report;
  } catch (error) {
    return { ...report, status: 'failed', problems: [...report.problems, toProblem(error)] };
  }
}

function parseHtmlName(text: string): string {
  if (!/\.html?$/i.test(text)) throw new InvalidArgumentError('Give a name that ends in .html.');
  return text;
}

async function runFile(
  file: string,
  flags: RunFlags,
  command: Command,
): Promise<Report<NodeOutcome>> {
  if (flags.engine === 'local' && (flags.master ?? flags.remote ?? flags.conf))
    command.error('--master, --remote and --conf need --engine spark.');
  const opened = await openPipeline(file);
  const pipeline = applyOverrides(opened.pipeline, flags.set ?? [], (message) =>
    command.error(message),
  );
  const { head, report: page } = flags;
  const options = {
    writes: true,
    views: page !== undefined,
    head,
    signal: createInterruptSignal(),
    onEvent: showProgress,
  };
  const report =
    flags.engine === 'spark'
      ? await withSpark((spark) =>
          spark.run(pipeline, opened.folder, parseConnection(flags, command), options),
        )
      : await new Engine({ workerFile: WORKER_FILE }).run(pipeline, opened.folder, options);
  return page === undefined ? report : writeHtmlReport(page, pipeline, report);
}

export function addRunCommand(program: Command): void {
  const run = program
    .command('run')
    .description('run a pipeline')
    .argument('<file>', 'a .kindling file, or an archive made by pack')
    .option('--json', 'print the report as JSON')
    .option(
      '--report <out.html>',
      'also write a page with the charts and the first rows of each table',
      parseHtmlName,
    )
    .option('--head <n>', 'rows of each table in the report', parseRowCount, 10)
    .option(
      '--set <node.param=value>',
      'override a parameter; the value is JSON or plain text',
      collectOverride,
    )
    .addOption(
      new Option('--engine <name>', 'the engine to run on')
        .choices(['local', 'spark'])
        .default('local'),
    );
  addConnectionOptions(run).action(async (file: string, flags: RunFlags, command: Command) => {
    const report = await runFile(file, flags, command).catch((error: unknown) => {
      if (error instanceof CommanderError) throw error;
      return failedReport(toProblem(error), flags.engine);
    });
    console.log(flags.json ? JSON.stringify(publicReport(report)) : formatSummary(report));
    process.exitCode = report.status === 'done' ? 0 : 1;
  });
}
