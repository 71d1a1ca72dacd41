import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { toProblem } from '../shared/problems';
import { addAutoCommand } from './auto';
import { addCheckCommand } from './check';
import { addExportCommand } from './export';
import { addPackCommand } from './pack';
import { addPredictCommand } from './predict';
import { addRunCommand } from './run';
import { addServeCommand } from './serve';
import { addSparkCommand } from './spark';
import { escapeControls } from './terminal';

const WRONG_USAGE = 2;

const program = new Command('kindling')
  .description('Runs, checks and shares Kindling pipelines.')
  .version(version)
  .exitOverride()
  .showHelpAfterError('Add --help for the usage.');

addAutoCommand(program);
addRunCommand(program);
addCheckCommand(program);
addPredictCommand(program);
addExportCommand(program);
addPackCommand(program);
addServeCommand(program);
addSparkCommand(program);

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else {
    console.error(escapeControls(`kindling: ${toProblem(error).message}`));
    process.exitCode = 1;
  }
}
