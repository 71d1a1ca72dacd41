import '@fontsource-variable/inter';
import './styles/tokens.css';
import './styles/base.css';
import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { host } from './bridge';
import { listenToClipboard } from './canvas/clipboard';
import type { Command } from './commands/command';
import { editCommands } from './commands/edit-commands';
import { installCommands, isEnabled } from './commands/registry';
import { viewCommands, windowCommands } from './commands/view-commands';
import { fileCommands, useFiles } from './files';
import { sparkCommands } from './spark';
import { setCatalogue } from './state/catalogue';
import { placeNewNodes } from './state/layout';
import { followTheme } from './state/preferences';
import { followDocument } from './state/run';
import { EmptyState } from './ui';

function onlyInEditor(command: Command): Command {
  return { ...command, enabled: () => !useFiles.getState().showsStart && isEnabled(command) };
}

async function start(): Promise<void> {
  setCatalogue(await host.request('catalogue', null));
  followDocument();
  placeNewNodes();
  listenToClipboard();
  installCommands([
    ...fileCommands,
    ...[...editCommands, ...viewCommands, ...sparkCommands].map(onlyInEditor),
    ...windowCommands,
  ]);
  root.render(<App />);
}

followTheme();
const root = createRoot(document.getElementById('root') as HTMLElement);
start().catch((error: Error) =>
  root.render(<EmptyState title="Kindling could not start">{error.message}</EmptyState>),
);
