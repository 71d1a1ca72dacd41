import {
  ClipboardPaste,
  Copy,
  CopyPlus,
  FoldHorizontal,
  Group,
  Plus,
  Redo2,
  Scissors,
  SkipForward,
  StickyNote,
  Trash2,
  Undo2,
  Ungroup,
  Workflow,
} from 'lucide-react';
import type { PipelineGroup } from '../../shared/pipeline';
import { addNoteAt } from '../state/canvas/adding';
import { canvas, fitView } from '../state/canvas/viewport';
import { findSpec } from '../state/catalogue';
import type { Command } from '../state/commands';
import {
  currentPipeline,
  edit,
  hasNodes,
  redo,
  select,
  undo,
  useDocument,
  type Selection,
} from '../state/document';
import { addGroup, ungroup } from '../state/edits/annotations';
import { nodesWithin } from '../state/edits/move';
import { toggleBypass } from '../state/edits/nodes';
import { remove } from '../state/edits/remove';
import { findNode } from '../state/graph';
import { tidyUp } from '../state/layout';
import { showOverlay } from '../state/overlays';
import { duplicate, pasteFromMenu, triggerCopy } from './clipboard';
import { toggleGroup } from './GroupCards';

const selection = (): Selection => useDocument.getState().selection;
const hasItems = (): boolean =>
  selection().nodes.length + selection().notes.length + selection().groups.length > 0;

/** The selected groups, and those of the selected nodes. */
function getSelectedGroups(): PipelineGroup[] {
  const { nodes, groups } = selection();
  const isSelected = (group: PipelineGroup): boolean =>
    groups.includes(group.id) || group.nodes.some((id) => nodes.includes(id));
  return currentPipeline().groups?.filter(isSelected) ?? [];
}

function groupSelection(): void {
  edit('Group', (pipeline) => addGroup(pipeline, [...nodesWithin(pipeline, selection())]));
  select({
    groups:
      currentPipeline()
        .groups?.slice(-1)
        .map(({ id }) => id) ?? [],
  });
}

function searchNodes(): void {
  const isAnchored = hasItems() || selection().links.length > 0;
  showOverlay({ nodeSearch: { pointer: isAnchored ? undefined : canvas.pointer } });
}

function selectAll(): void {
  const { nodes, notes = [] } = currentPipeline();
  select({ nodes: nodes.map(({ id }) => id), notes: notes.map(({ id }) => id) });
}

function section(name: string, commands: Omit<Command, 'menu' | 'section'>[]): Command[] {
  return commands.map((command) => ({ menu: 'Edit', section: name, canvasOnly: true, ...command }));
}

export const editCommands: Command[] = [
  ...section('history', [
    {
      id: 'undo',
      title: 'Undo',
      icon: Undo2,
      shortcut: 'CmdOrCtrl+Z',
      canvasOnly: false,
      enabled: () => useDocument.getState().past.length > 0,
      run: undo,
    },
    {
      id: 'redo',
      title: 'Redo',
      icon: Redo2,
      shortcut: 'CmdOrCtrl+Shift+Z',
      otherShortcuts: ['CmdOrCtrl+Y'],
      canvasOnly: false,
      enabled: () => useDocument.getState().future.length > 0,
      run: redo,
    },
  ]),
  ...section('clipboard', [
    {
      id: 'cut',
      title: 'Cut',
      icon: Scissors,
      shortcut: 'CmdOrCtrl+X',
      enabled: hasItems,
      run: () => triggerCopy('cut'),
    },
    {
      id: 'copy',
      title: 'Copy',
      icon: Copy,
      shortcut: 'CmdOrCtrl+C',
      enabled: hasItems,
      run: () => triggerCopy('copy'),
    },
    {
      id: 'paste',
      title: 'Paste',
      icon: ClipboardPaste,
      shortcut: 'CmdOrCtrl+V',
      run: pasteFromMenu,
    },
    { id: 'select-all', title: 'Select all', shortcut: 'CmdOrCtrl+A', run: selectAll },
    {
      id: 'duplicate',
      title: 'Duplicate',
      icon: CopyPlus,
      shortcut: 'CmdOrCtrl+D',
      enabled: hasItems,
      run: duplicate,
    },
    {
      id: 'delete',
      title: 'Delete',
      icon: Trash2,
      shortcut: 'Delete',
      otherShortcuts: ['Backspace'],
      enabled: () => hasItems() || selection().links.length > 0,
      run: () => edit('Delete', (pipeline) => remove(pipeline, selection())),
    },
  ]),
  ...section('add', [
    {
      id: 'add-node',
      title: 'Add a node…',
      icon: Plus,
      shortcut: 'A',
      run: searchNodes,
    },
    {
      id: 'add-note',
      title: 'Add a note',
      icon: StickyNote,
      shortcut: 'N',
      run: () => addNoteAt(canvas.pointer),
    },
  ]),
  ...section('arrange', [
    {
      id: 'bypass',
      title: 'Bypass or restore',
      icon: SkipForward,
      shortcut: 'B',
      enabled: () =>
        selection().nodes.some((id) => findSpec(findNode(currentPipeline(), id)?.type)?.canBypass),
      run: () => edit('Bypass', (pipeline) => toggleBypass(pipeline, selection().nodes)),
    },
    {
      id: 'group',
      title: 'Group',
      icon: Group,
      shortcut: 'CmdOrCtrl+G',
      enabled: () => selection().nodes.length > 0,
      run: groupSelection,
    },
    {
      id: 'ungroup',
      title: 'Ungroup',
      icon: Ungroup,
      shortcut: 'CmdOrCtrl+Shift+G',
      enabled: () => getSelectedGroups().length > 0,
      run: () =>
        edit('Ungroup', (pipeline) =>
          ungroup(
            pipeline,
            getSelectedGroups().map(({ id }) => id),
          ),
        ),
    },
    {
      id: 'collapse',
      title: 'Collapse or expand the group',
      icon: FoldHorizontal,
      shortcut: 'C',
      enabled: () => getSelectedGroups().length > 0,
      run() {
        const [group] = getSelectedGroups();
        toggleGroup(group);
        select({ groups: [group.id] });
      },
    },
    {
      id: 'tidy',
      title: 'Tidy up the layout',
      icon: Workflow,
      shortcut: 'L',
      enabled: hasNodes,
      run: () => tidyUp().then(() => fitView()),
    },
  ]),
];
