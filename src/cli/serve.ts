import { InvalidArgumentError, type Command } from 'commander';
import { createInterruptSignal } from './terminal';

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('Give a number up to 65535.');
  return Number(text);
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('open the editor in a browser, for the files under the working folder')
    .argument('[file]', 'a .kindling file, or an archive made by pack')
    .option('--port <n>', 'the port on 127.0.0.1; 0 takes a free one', parsePort, 0)
    .action(async (file: string | undefined, { port }: { port: number }) => {
      const { serveEditor } = await import('./server/editor');
      const server = await serveEditor(file, port);
      createInterruptSignal().addEventListener('abort', () => server.close());
      const advice = 'Open this address in your browser; Ctrl+C stops it.';
      console.log(`Kindling is serving ${server.folder}. ${advice}\n${server.address}`);
    });
}
