import type { ReactNode } from 'react';
import { addToSelection } from '../state/canvas/adding';
import { goToNode } from '../state/canvas/navigation';
import { focusCanvas } from '../state/canvas/viewport';
import { findSpec, getTitle } from '../state/catalogue';
import { allCommands, findCommand, isEnabled, runCommand, type Command } from '../state/commands';
import { currentPipeline } from '../state/document';
import { closeOverlay } from '../state/overlays';
import { NodeIcon, PickerDialog, type Choice, type ChoiceSection } from '../ui';
import { formatShortcut } from '../ui/keys';
import { nodeChoice } from './NodeSearch';
import { searchNodes } from './search';

const MAX_NODES = 30;

function commandChoice({ id, title, icon: Icon, shortcut }: Command): Choice {
  const icon = <span className="menu-icon">{Icon && <Icon size={14} aria-hidden />}</span>;
  // The command runs once the palette has released the focus.
  const onPick = (): void => void setTimeout(() => runCommand(id));
  return { id: `command ${id}`, label: title, hint: formatShortcut(shortcut), icon, onPick };
}

function search(query: string): ChoiceSection[] {
  const words = query.toLowerCase().split(' ');
  const matches = (text: string): boolean =>
    words.every((word) => text.toLowerCase().includes(word));
  const commands = allCommands().filter(
    (command) => command.id !== 'commands' && isEnabled(command) && matches(command.title),
  );
  const sections = [{ title: 'Commands', choices: commands.map(commandChoice) }];
  if (query === '' || !isEnabled(findCommand('add-node'))) return sections;

  const present = currentPipeline().nodes.filter((node) => matches(`${getTitle(node)} ${node.id}`));
  const goTo = present.slice(0, MAX_NODES).map((node) => ({
    id: `node ${node.id}`,
    label: getTitle(node),
    hint: node.id,
    icon: <NodeIcon spec={findSpec(node.type)} />,
    onPick: () => goToNode(node.id),
  }));
  const add = searchNodes(query).flatMap(({ nodes }) =>
    nodes.map((spec) => nodeChoice(spec, addToSelection)),
  );
  return [...sections, { title: 'Go to', choices: goTo }, { title: 'Add a node', choices: add }];
}

export function CommandPalette(): ReactNode {
  return (
    <PickerDialog
      label="Search commands and nodes"
      search={search}
      onClose={closeOverlay}
      restoreFocus={focusCanvas}
    />
  );
}
