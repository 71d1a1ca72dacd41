import { CircleStop, Menu as MenuIcon, Play, Search, SunMoon } from 'lucide-react';
import type { ReactNode } from 'react';
import logo from '../../../resources/icons/icon.svg';
import { pluralize } from '../../shared/wording';
import { EngineSwitch } from '../spark';
import { allCommands, findCommand, menuEntries, runCommand, useEnabled } from '../state/commands';
import { select, useDocument } from '../state/document';
import { useFiles } from '../state/files';
import { usePreferences } from '../state/preferences';
import { useProblems } from '../state/problems';
import { useRun } from '../state/results';
import {
  Button,
  formatSeconds,
  IconButton,
  Menu,
  SeverityIcon,
  Switch,
  type MenuEntry,
} from '../ui';
import { formatShortcut } from '../ui/keys';
import { CommandButton } from './CommandButton';

const formatKeys = (id: string): string | undefined => formatShortcut(findCommand(id)?.shortcut);

function mainEntries(): MenuEntry[] {
  const idsIn = (menu: string): string[] =>
    allCommands()
      .filter((command) => command.menu === menu)
      .map(({ id }) => id);
  return menuEntries(idsIn('File'), idsIn('Help'));
}

function RunSummary(): ReactNode {
  const isRunning = useRun((state) => state.isRunning);
  const lastRun = useRun((state) => state.lastRun);
  const problems = useProblems().filter((problem) => problem.severity !== 'note');
  const ended =
    lastRun && (lastRun.cancelled ? 'Cancelled' : `Ran in ${formatSeconds(lastRun.seconds)}`);
  return (
    <>
      <span className="toolbar-status muted">{isRunning ? 'Running…' : ended}</span>
      {isRunning && (
        <Button
          icon={CircleStop}
          title={`Cancel the run (${formatKeys('cancel')})`}
          onClick={() => runCommand('cancel')}
        >
          Cancel
        </Button>
      )}
      {problems.length > 0 && (
        <Button variant="quiet" title="List the problems" onClick={() => select({})}>
          <SeverityIcon severity={problems[0].severity} />
          {pluralize(problems.length, 'problem')}
        </Button>
      )}
    </>
  );
}

export function Toolbar(): ReactNode {
  const name = useFiles((state) => state.name);
  const canRun = useEnabled('run');
  const dirty = useDocument((state) => state.dirty);
  const autoRun = usePreferences((state) => state.autoRun);
  const runnerName = useRun((state) => state.runnerName);
  return (
    <header className="toolbar">
      <Menu trigger={<IconButton icon={MenuIcon} label="Main menu" />} items={mainEntries} />
      <img src={logo} alt="" width={22} height={22} />
      <h1 className="truncate">{name}</h1>
      {dirty && <span className="muted">Edited</span>}
      <span className="toolbar-divider" />
      <CommandButton id="undo" />
      <CommandButton id="redo" />
      <Button
        variant="quiet"
        icon={Search}
        className="toolbar-search"
        onClick={() => runCommand('commands')}
      >
        Commands <kbd>{formatKeys('commands')}</kbd>
      </Button>
      <CommandButton id="toggle-palette" />
      <CommandButton id="toggle-canvas" />
      <CommandButton id="toggle-settings" />
      <Menu
        trigger={<IconButton icon={SunMoon} label="Theme" />}
        items={() => menuEntries(['theme-system', 'theme-light', 'theme-dark'])}
      />
      <span className="toolbar-space" />
      <RunSummary />
      <span className="toolbar-divider" />
      <EngineSwitch />
      <Switch
        label="Auto-run"
        title={
          runnerName
            ? `Paused while the pipeline runs on ${runnerName}`
            : 'Rerun what each edit changes'
        }
        checked={autoRun && !runnerName}
        disabled={runnerName !== undefined}
        onChange={() => runCommand('auto-run')}
      />
      <Button
        variant="primary"
        icon={Play}
        title={`Run everything, and write the files (${formatKeys('run')})`}
        disabled={!canRun}
        onClick={() => runCommand('run')}
      >
        Run
      </Button>
    </header>
  );
}
