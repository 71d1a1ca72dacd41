import { resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { wouldChangeInput } from '../engine/files/identity';
import { parseParams } from '../engine/kit/parse-params';
import { registry } from '../engine/nodes/registry';
import { readModel } from '../engine/recipe/model/model-file';
import { countThreads, createThreadPool } from '../engine/threads/worker-threads';
import { WORKER_FILE } from '../host/built-files';
import { createReporter, fail, type Problem } from '../shared/problems';
import { pluralize } from '../shared/wording';
import { parseValue } from './overrides';
import { createInterruptSignal, escapeControls, formatProblem } from './terminal';

const MAX_PROBLEMS_SHOWN = 20;

type Settings = Record<string, unknown>;

function collectSetting(argument: string, earlier: Settings = {}): Settings {
  const [, param, text] = /^([^=]+)=(.*)$/s.exec(argument) ?? [];
  if (!param) throw new InvalidArgumentError('Write it as PARAM=VALUE.');
  return { ...earlier, [param]: parseValue('load', param, text) };
}

function parseReasonCount(argument: string): number {
  if (!/^[1-9]\d*$/.test(argument)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(argument);
}

async function predict(
  modelFile: string,
  data: string,
  {
    output,
    set = {},
    raw,
    reasons,
  }: { output: string; set?: Settings; raw?: boolean; reasons?: number },
): Promise<void> {
  if ([modelFile, data].some((input) => wouldChangeInput(resolve(input), resolve(output)))) {
    fail(
      'overwrites-input',
      `"${output}" is, or would become, one of the inputs. Choose another name for the output.`,
    );
  }
  parseParams(registry.get('load'), { ...set, path: data });
  const problems: Problem[] = [];
  const signal = createInterruptSignal();
  const checkCancelled = (): void => signal.throwIfAborted();
  const pool = createThreadPool(countThreads(), WORKER_FILE, { checkCancelled });
  const context = { ...createReporter(problems), signal, registry, pool, assumesRaw: raw };
  const model = await readModel(modelFile, context);
  const { scoreFile } = await import('../engine/recipe/scoring/score-file');
  try {
    let units: string | undefined;
    const request =
      reasons === undefined
        ? undefined
        : { count: reasons, onUnits: (own: string) => void (units = own) };
    const rows = await scoreFile(model, resolve(data), resolve(output), set, context, request);
    console.log(escapeControls(`Wrote ${pluralize(rows, 'row')} to ${output}.`));
    if (units) console.log(escapeControls(`The contributions and base_value add up to: ${units}.`));
  } finally {
    for (const problem of problems.slice(0, MAX_PROBLEMS_SHOWN))
      console.error(formatProblem(problem));
    if (problems.length > MAX_PROBLEMS_SHOWN)
      console.error(`And ${pluralize(problems.length - MAX_PROBLEMS_SHOWN, 'more problem')}.`);
  }
}

export function addPredictCommand(program: Command): void {
  program
    .command('predict')
    .description('score the raw rows of a file with a saved model')
    .argument('<model>', 'a .kindling-model file')
    .argument('<data>', 'any file that Load reads')
    .requiredOption(
      '-o, --output <file>',
      'the rows with their predictions; the name gives the format',
    )
    .option(
      '--set <param=value>',
      'a parameter of Load, such as dateFormat=dd/MM/yyyy',
      collectSetting,
    )
    .option(
      '--reasons <n>',
      'also write the n largest contributions to each prediction',
      parseReasonCount,
    )
    .option('--raw', 'where the columns could be raw or prepared, take them as raw')
    .action(predict);
}
