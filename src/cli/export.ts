import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { writeAtomically } from '../engine/files/atomic';
import { openPipeline } from '../host/archive/open';
import { isArchive } from '../host/archive/unpack';
import { fail } from '../shared/problems';
import {
  addConnectionOptions,
  parseConnection,
  withSpark,
  type ConnectionFlags,
} from './spark-options';
import { createInterruptSignal, escapeControls, formatProblem } from './terminal';

async function exportFile(
  file: string,
  flags: ConnectionFlags & { output: string },
  command: Command,
): Promise<void> {
  const { output } = flags;
  if (!/\.(py|ipynb)$/i.test(output)) command.error('-o takes a name that ends in .py or .ipynb.');
  const connection = parseConnection(flags, command);
  if (await isArchive(file)) {
    fail(
      'not-on-spark',
      'A script cannot read data inside an archive. Unzip it, and export the pipeline inside.',
    );
  }
  const { pipeline, folder } = await openPipeline(file);
  const { script, notebook, errors, omitted } = await withSpark((engine) =>
    engine.export(pipeline, folder, connection, createInterruptSignal()),
  );
  for (const { node, problem } of [...errors, ...omitted])
    console.error(`${escapeControls(node)}: ${formatProblem(problem)}`);
  if (errors.length > 0) fail('not-exported', 'Nothing was written.');
  const text = /\.py$/i.test(output) ? script : notebook;
  await writeAtomically(resolve(output), (temporary) => writeFile(temporary, text));
  console.log(escapeControls(`Wrote ${output}.`));
}

export function addExportCommand(program: Command): void {
  const command = program
    .command('export')
    .description('write a pipeline as a standalone PySpark script or notebook')
    .argument('<file>', 'a .kindling file')
    .addOption(new Option('--to <kind>', 'what to write').choices(['pyspark']).default('pyspark'))
    .requiredOption('-o, --output <out.py>', 'the script, or with .ipynb the notebook');
  addConnectionOptions(command).action(exportFile);
}
