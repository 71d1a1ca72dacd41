import {
  AppWindow,
  FilePlus2,
  FileText,
  FolderOpen,
  House,
  Package,
  Save,
  Table2,
} from 'lucide-react';
import { desktop, host } from '../state/bridge';
import type { Command } from '../state/commands';
import { hasNodes } from '../state/document';
import { open, save } from '../state/file-actions';
import { useFiles } from '../state/files';
import { startFromData } from '../state/paths';
import { exportReport, offerPack } from './share';

const isOpen = (): boolean => useFiles.getState().id !== undefined;

function newWindow(): unknown {
  if (desktop) return host.request('newWindow', null);
  return window.open(`${location.href}&blank`, '_blank', 'noopener');
}

const commands: Omit<Command, 'menu'>[] = [
  {
    id: 'new',
    title: 'New',
    section: 'open',
    shortcut: 'CmdOrCtrl+N',
    icon: FilePlus2,
    run: () => open({ kind: 'new' }),
  },
  {
    id: 'new-from-data',
    title: 'New from my data…',
    section: 'open',
    icon: Table2,
    run: startFromData,
  },
  {
    id: 'new-window',
    title: 'New window',
    section: 'open',
    shortcut: 'CmdOrCtrl+Shift+N',
    icon: AppWindow,
    run: newWindow,
  },
  {
    id: 'open',
    title: 'Open…',
    section: 'open',
    shortcut: 'CmdOrCtrl+O',
    icon: FolderOpen,
    run: () => open({ kind: 'dialog' }),
  },
  {
    id: 'start-screen',
    title: 'Examples and recent files',
    section: 'open',
    shortcut: 'CmdOrCtrl+Shift+O',
    icon: House,
    run: () => useFiles.setState({ showsStart: true }),
  },
  {
    id: 'save',
    title: 'Save',
    section: 'save',
    shortcut: 'CmdOrCtrl+S',
    icon: Save,
    enabled: isOpen,
    run: () => save(false),
  },
  {
    id: 'save-as',
    title: 'Save As…',
    section: 'save',
    shortcut: 'CmdOrCtrl+Shift+S',
    enabled: isOpen,
    run: () => save(true),
  },
  {
    id: 'pack',
    title: 'Pack with its data…',
    section: 'share',
    icon: Package,
    enabled: hasNodes,
    run: offerPack,
  },
  {
    id: 'export-report',
    title: 'Export report…',
    section: 'share',
    icon: FileText,
    enabled: hasNodes,
    run: exportReport,
  },
];

export const fileCommands: Command[] = commands.map((command) => ({ ...command, menu: 'File' }));
