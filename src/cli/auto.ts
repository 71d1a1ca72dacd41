import { writeFile } from 'node:fs/promises';
import { dirname, relative, resolve, sep } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { writeAtomically } from '../engine/files/atomic';
import { isSameFile } from '../engine/files/identity';
import type { PreparedColumn } from '../engine/nodes/assemble/prepare';
import { formatPipeline } from '../engine/pipeline/format';
import { MODEL_EXTENSION } from '../engine/recipe/model/model-file';
import {
  failedReport,
  publicReport,
  type NodeOutcome,
  type Report,
} from '../engine/runtime/report';
import { Engine } from '../engine/service/engine';
import { buildStarter, type Starter } from '../engine/starter/starter';
import { WORKER_FILE } from '../host/built-files';
import type { ProblemCode } from '../shared/problem-codes';
import { fail, toProblem } from '../shared/problems';
import { formatNames } from '../shared/wording';
import { createInterruptSignal, escapeControls, formatProblem, showProgress } from './terminal';

/** Load's notes on text that the pipeline goes on to read. */
const HANDLED_NOTES: ProblemCode[] = [
  'numbers-as-text',
  'widened-column',
  'numbered-dates',
  'possible-missing-marker',
];

interface AutoFlags {
  label: string;
  output?: string;
  model?: string;
  effort?: string;
  group?: string;
  time?: string;
  json?: boolean;
}

interface Outcome {
  report: Report<NodeOutcome>;
  assumptions: string[];
}

function requireEnding(extension: string): (name: string) => string {
  return (name) => {
    if (name.endsWith(`.${extension}`)) return name;
    throw new InvalidArgumentError(`Give a name that ends in .${extension}.`);
  };
}

/** The questions that the window would have asked. */
function listHints(
  { assessment: { likelyGroup, likelyTimes } }: Starter,
  flags: AutoFlags,
): string[] {
  const hints: string[] = [];
  if (likelyGroup !== undefined) {
    hints.push(
      `Several rows share each "${likelyGroup}". To test on ones that the model has not met, name it with --group.`,
    );
  }
  if (flags.time === undefined && likelyTimes.length > 0) {
    hints.push(
      `The order in time is ignored. To test on later rows, name a column with --time: ${formatNames(likelyTimes, 3)}.`,
    );
  }
  return hints;
}

function describeColumns({ nodes }: Report<NodeOutcome>): string[] {
  const columns = Object.entries(
    (nodes.prepare.result.columns ?? {}) as Record<string, PreparedColumn>,
  );
  return columns
    .filter(
      ([, { role, steps }]) =>
        ['ignore', 'code', 'text'].includes(role) || steps.includes('parse-text'),
    )
    .map(
      ([name, { role, reason }]) =>
        `"${name}" ${reason}${role === 'ignore' ? ', and is left out' : ''}.`,
    );
}

async function runAuto(data: string, flags: AutoFlags): Promise<Outcome> {
  const { label, group, time, effort, output, model } = flags;
  if (output !== undefined && isSameFile(resolve(output), resolve(data)))
    fail('overwrites-input', `"${output}" is the data. Choose another name for the pipeline.`);
  const folder = output === undefined ? process.cwd() : dirname(resolve(output));
  const locate = (path: string): string => relative(folder, resolve(path)).replaceAll(sep, '/');
  const signal = createInterruptSignal();
  const engine = new Engine({ workerFile: WORKER_FILE });
  const starter = await buildStarter(
    engine,
    { folder, path: locate(data) },
    { label, group, time, effort, modelPath: model && locate(model) },
  );
  // Written before the run, so that a pipeline that fails can be opened and corrected.
  if (output !== undefined) {
    const text = formatPipeline(starter.pipeline);
    await writeAtomically(resolve(output), (temporary) => writeFile(temporary, text));
  }
  const options = { writes: true, head: 0, signal, onEvent: showProgress };
  const report = await engine.run(starter.pipeline, folder, options);
  const assumptions = [
    ...starter.assumptions,
    ...listHints(starter, flags),
    ...describeColumns(report),
  ];
  return { report, assumptions };
}

function findAnswer({ nodes }: Report<NodeOutcome>): { verdict?: string; drivers?: string } {
  return {
    verdict: nodes.test?.result.verdict as string | undefined,
    drivers: nodes.explain?.result.drivers as string | undefined,
  };
}

function formatOutcome({ report, assumptions }: Outcome, { output, model }: AutoFlags): string {
  const problems = [
    ...Object.values(report.nodes).flatMap((node) => node.problems),
    ...report.problems,
  ].filter(({ code, severity }) => severity !== 'note' || !HANDLED_NOTES.includes(code));
  const { verdict, drivers } = findAnswer(report);
  const paragraphs = [
    assumptions.length > 0 ? ['Assumed:', ...assumptions.map((line) => `- ${line}`)] : [],
    [...new Set(problems.map(formatProblem))],
    [verdict, drivers],
    [
      output && report.nodes.load && `Wrote the pipeline to ${output}.`,
      report.nodes.save?.status === 'done' && `Wrote the model, refitted on all rows, to ${model}.`,
      report.status === 'failed' && 'Failed.',
    ],
  ];
  return paragraphs
    .map((lines) => lines.flatMap((line) => (line ? escapeControls(line) : [])).join('\n'))
    .filter(Boolean)
    .join('\n\n');
}

export function addAutoCommand(program: Command): void {
  program
    .command('auto')
    .description('build, test and explain a model that predicts one column of a data file')
    .argument('<data>', 'any file that Load reads')
    .requiredOption('--label <column>', 'the column to predict')
    .option('-o, --output <file>', 'also write the pipeline', requireEnding('kindling'))
    .option(
      '--model <file>',
      'also write the model, refitted on all rows',
      requireEnding(MODEL_EXTENSION),
    )
    .addOption(
      new Option('--effort <level>', 'how much work Auto model does (default: standard)').choices([
        'quick',
        'standard',
        'thorough',
      ]),
    )
    .option('--group <column>', 'keep rows with the same value on one side of the split')
    .option('--time <column>', 'test on the latest rows by this column')
    .option('--json', 'print the report as JSON')
    .action(async (data: string, flags: AutoFlags) => {
      const outcome = await runAuto(data, flags).catch((error: unknown): Outcome => ({
        report: failedReport(toProblem(error)),
        assumptions: [],
      }));
      const { report, assumptions } = outcome;
      console.log(
        flags.json
          ? JSON.stringify({ ...publicReport(report), assumptions, ...findAnswer(report) })
          : formatOutcome(outcome, flags),
      );
      process.exitCode = report.status === 'done' ? 0 : 1;
    });
}
