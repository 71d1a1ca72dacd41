import type { ReactNode } from 'react';
import type { NodeSpec } from '../../engine/service/catalogue';
import { addAtLinkEnd, addAtPointer, addToSelection } from '../state/canvas/adding';
import { focusCanvas } from '../state/canvas/viewport';
import type { CatalogueSection } from '../state/catalogue';
import { currentPipeline } from '../state/document';
import { opposite, portAt } from '../state/graph';
import { closeOverlay, type NodeSearchRequest } from '../state/overlays';
import { NodeIcon, PickerDialog, type Choice, type ChoiceSection } from '../ui';
import { searchNodes } from './search';

export function nodeChoice(spec: NodeSpec, add: (type: string) => void): Choice {
  const { type, title, help } = spec;
  return { id: type, label: title, help, icon: <NodeIcon spec={spec} />, onPick: () => add(type) };
}

export function NodeSearch({ pointer, start }: NodeSearchRequest): ReactNode {
  const kind = start && portAt(currentPipeline(), start)?.kind;
  const fits = (spec: NodeSpec): boolean =>
    !start || spec[opposite(start.side)].some((port) => port.kind === kind);

  function add(type: string): void {
    if (!pointer) addToSelection(type);
    else if (start) addAtLinkEnd(type, pointer, start);
    else addAtPointer(type, pointer);
  }

  function search(query: string): ChoiceSection[] {
    const sections = searchNodes(query, fits);
    // Saving is the least likely next step of a link.
    const isLast = ({ nodes }: CatalogueSection): number =>
      Number(start?.side === 'outputs' && nodes[0].category === 'io');
    return sections
      .toSorted((a, b) => isLast(a) - isLast(b))
      .map(({ title, nodes }) => ({
        title,
        choices: nodes.map((spec) => nodeChoice(spec, add)),
      }));
  }

  const verb = start?.side === 'outputs' ? 'takes' : 'gives';
  const label = start ? `Add a node that ${verb} a ${kind}` : 'Add a node';
  return (
    <PickerDialog
      label={label}
      search={search}
      pointer={pointer}
      onClose={closeOverlay}
      restoreFocus={focusCanvas}
    />
  );
}
