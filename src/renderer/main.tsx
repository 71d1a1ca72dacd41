import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { viewCommands, windowCommands } from './app/commands';
import { listenToClipboard } from './canvas/clipboard';
import { editCommands } from './canvas/commands';
import { fileCommands } from './files';
import { sparkCommands } from './spark';
import { host } from './state/bridge';
import { setCatalogue } from './state/catalogue';
import { installCommands, isEnabled, type Command } from './state/commands';
import { useFiles } from './state/files';
import { placeNewNodes } from './state/layout';
import { followTheme } from './state/preferences';
import { followDocument } from './state/run';
import { EmptyState } from './ui';
import '@fontsource-variable/inter';
import '../charts/tokens.css';
import './styles/base.css';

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
