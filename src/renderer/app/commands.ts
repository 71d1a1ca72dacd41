import {
  CircleStop,
  Image,
  Keyboard,
  Maximize,
  PanelBottomOpen,
  PanelLeft,
  PanelRight,
  Play,
  Search,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import { savePicture } from '../canvas/picture';
import { canvas, fitView } from '../state/canvas/viewport';
import type { Command } from '../state/commands';
import { hasNodes } from '../state/document';
import { showOverlay } from '../state/overlays';
import { togglePanel } from '../state/panels';
import { usePreferences, type Theme } from '../state/preferences';
import { useRun } from '../state/results';
import { cancelRun, run } from '../state/run';

function themeCommand(theme: Theme, title: string): Command {
  return {
    id: `theme-${theme}`,
    title,
    menu: 'View',
    section: 'theme',
    checked: () => usePreferences.getState().theme === theme,
    run: () => usePreferences.setState({ theme }),
  };
}

function togglePreference(name: 'autoRun' | 'minimap'): Pick<Command, 'checked' | 'run'> {
  const checked = (): boolean => usePreferences.getState()[name];
  return { checked, run: () => usePreferences.setState({ [name]: !checked() }) };
}

const zoom = { menu: 'View', section: 'zoom' } as const;
const panels = { menu: 'View', section: 'panels' } as const;

/** These need an open pipeline. */
export const viewCommands: Command[] = [
  {
    id: 'picture',
    title: 'Save a picture of the canvas…',
    menu: 'File',
    section: 'share',
    icon: Image,
    enabled: hasNodes,
    run: savePicture,
  },
  {
    ...zoom,
    id: 'zoom-in',
    title: 'Zoom in',
    icon: ZoomIn,
    shortcut: 'CmdOrCtrl+=',
    otherShortcuts: ['CmdOrCtrl+Plus'],
    run: () => canvas.flow?.zoomIn(),
  },
  {
    ...zoom,
    id: 'zoom-out',
    title: 'Zoom out',
    icon: ZoomOut,
    shortcut: 'CmdOrCtrl+-',
    run: () => canvas.flow?.zoomOut(),
  },
  {
    ...zoom,
    id: 'zoom-reset',
    title: 'Actual size',
    shortcut: 'CmdOrCtrl+0',
    run: () => canvas.flow?.zoomTo(1),
  },
  {
    ...zoom,
    id: 'fit',
    title: 'Fit the pipeline in view',
    icon: Maximize,
    shortcut: 'F',
    canvasOnly: true,
    run: () => fitView(),
  },
  {
    ...panels,
    id: 'toggle-palette',
    title: 'Show or hide the nodes',
    icon: PanelLeft,
    shortcut: 'CmdOrCtrl+1',
    run: () => togglePanel('palette'),
  },
  {
    ...panels,
    id: 'toggle-results',
    title: 'Show or hide the results',
    shortcut: 'CmdOrCtrl+2',
    run: () => togglePanel('results'),
  },
  {
    ...panels,
    id: 'toggle-settings',
    title: 'Show or hide the settings',
    icon: PanelRight,
    shortcut: 'CmdOrCtrl+3',
    run: () => togglePanel('settings'),
  },
  {
    ...panels,
    id: 'toggle-canvas',
    title: 'Enlarge or restore the results',
    icon: PanelBottomOpen,
    shortcut: 'CmdOrCtrl+4',
    run: () => togglePanel('canvas'),
  },
  { ...panels, id: 'minimap', title: 'Minimap', ...togglePreference('minimap') },
  {
    id: 'run',
    title: 'Run',
    menu: 'Run',
    section: 'run',
    icon: Play,
    shortcut: 'CmdOrCtrl+Enter',
    enabled: hasNodes,
    run: () => run(true),
  },
  {
    id: 'cancel',
    title: 'Cancel the run',
    menu: 'Run',
    section: 'run',
    icon: CircleStop,
    shortcut: 'CmdOrCtrl+.',
    enabled: () => useRun.getState().isRunning,
    run: cancelRun,
  },
  {
    id: 'auto-run',
    title: 'Auto-run',
    menu: 'Run',
    section: 'run',
    ...togglePreference('autoRun'),
  },
];

export const windowCommands: Command[] = [
  themeCommand('system', 'System theme'),
  themeCommand('light', 'Light theme'),
  themeCommand('dark', 'Dark theme'),
  {
    id: 'commands',
    title: 'Search commands…',
    menu: 'Help',
    icon: Search,
    shortcut: 'CmdOrCtrl+K',
    otherShortcuts: ['CmdOrCtrl+Shift+P'],
    run: () => showOverlay({ commands: true }),
  },
  {
    id: 'shortcuts',
    title: 'Gestures and shortcuts',
    menu: 'Help',
    icon: Keyboard,
    shortcut: 'F1',
    run: () => showOverlay({ shortcuts: true }),
  },
];
