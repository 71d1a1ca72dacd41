import { parse } from 'node:path';
import type { Command } from 'commander';
import { isSameFile } from '../engine/files/identity';
import { openPipeline } from '../host/archive/open';
import { planPack, writePack } from '../host/archive/pack';
import { pluralize } from '../shared/wording';
import { escapeControls } from './terminal';

export function addPackCommand(program: Command): void {
  program
    .command('pack')
    .description('put a pipeline and its data in one archive')
    .argument('<file>', 'a .kindling file')
    .requiredOption('-o, --output <out.zip>', 'the archive to write')
    .option('--list', 'only list what would go in')
    .action(async (file: string, flags: { output: string; list?: boolean }, command: Command) => {
      if (isSameFile(file, flags.output)) command.error('-o names the file that is being packed.');
      const { pipeline, folder } = await openPipeline(file);
      const plan = await planPack(pipeline, folder, parse(file).name);
      for (const { name, source, bytes } of plan.entries) {
        const from = source ? `, from ${source}` : '';
        console.log(escapeControls(`${name} (${pluralize(bytes, 'byte')}${from})`));
      }
      if (flags.list) return;
      await writePack(plan, flags.output);
      console.log(
        escapeControls(`Packed ${pluralize(plan.entries.length, 'file')} in ${flags.output}.`),
      );
    });
}
