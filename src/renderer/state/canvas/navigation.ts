import type { Point } from '../../../shared/pipeline';
import { currentPipeline, edit, select, useDocument } from '../document';
import { updateGroup } from '../edits/annotations';
import { buildItems, parseItemId } from './flow';
import { focusCanvas, reveal } from './viewport';

/** Selects a node and brings it into view, opening the group that hides it. */
export function goToNode(id: string): void {
  const hiding = currentPipeline().groups?.find(
    (group) => group.collapsed && group.nodes.includes(id),
  );
  if (hiding)
    edit('Expand group', (pipeline) => updateGroup(pipeline, hiding.id, { collapsed: undefined }));
  select({ nodes: [id] });
  reveal(id);
  focusCanvas();
}

/** Selects the nearest item in a direction, favouring those in line with the selected one. */
export function selectTowards([dx, dy]: Point): void {
  const { pipeline, selection } = useDocument.getState();
  const items = buildItems(pipeline, selection);
  const from = items.findLast((item) => item.selected);
  let nearest = from ? undefined : (items.find((item) => item.type === 'step') ?? items.at(0));
  let least = Infinity;
  for (const item of from ? items : []) {
    const x = item.position.x - (from?.position.x ?? 0);
    const y = item.position.y - (from?.position.y ?? 0);
    const ahead = x * dx + y * dy;
    const cost = ahead + 3 * Math.abs(x * dy + y * dx) + (item.type === 'frame' ? 200 : 0);
    if (ahead > 0 && cost < least) [nearest, least] = [item, cost];
  }
  if (!nearest) return;
  const [kind, id] = parseItemId(nearest.id);
  select({ [kind]: [id] });
  reveal(nearest.id);
}
