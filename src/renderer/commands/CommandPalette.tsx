import type { ReactNode } from 'react';
import { addToSelection } from '../canvas/adding';
import { goToNode } from '../canvas/navigation';
import { focusCanvas } from '../canvas/viewport';
import { NodeIcon } from '../palette/NodeIcon';
import { nodeChoice } from '../palette/NodeSearch';
import { searchNodes } from '../palette/search';
import { titleOf } from '../state/catalogue';
import { currentPipeline } from '../state/document';
import { closeOverlay } from '../state/overlays';
import { PickerDialog, type Choice, type ChoiceSection } from '../ui';
import type { Command } from './command';
import { shortcutText } from './keys';
import { allCommands, findCommand, isEnabled, runCommand } from './registry';

const MOST_NODES = 30;

function commandChoice({ id, title, icon: Icon, shortcut }: Command): Choice {
  const icon = <span className="menu-icon">{Icon && <Icon size={14} aria-hidden />}</span>;
  // The command runs once the palette has let go of the focus.
  const onPick = (): void => void setTimeout(() => runCommand(id));
  return { id: `command ${id}`, label: title, hint: shortcutText(shortcut), icon, onPick };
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

  const present = currentPipeline().nodes.filter((node) => matches(`${titleOf(node)} ${node.id}`));
  const goTo = present.slice(0, MOST_NODES).map((node) => ({
    id: `node ${node.id}`,
    label: titleOf(node),
    hint: node.id,
    icon: <NodeIcon type={node.type} />,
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
