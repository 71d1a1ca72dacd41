import type { Pipeline } from '../../../shared/pipeline';
import type { Selection } from '../document';
import { getGraph, getSource, getTarget, linkId, linksInto, linksFrom, portAt } from '../graph';
import { redirect } from './links';
import { nodesWithin } from './move';
import { withIds } from './nodes';

/** Connects the nodes before and after a node, where their ports are of the same kind. */
function reconnectLinks(pipeline: Pipeline, id: string): Pipeline {
  return linksFrom(pipeline, id).reduce((edited, link) => {
    const kind = portAt(pipeline, getSource(link))?.kind;
    const feed = linksInto(pipeline, id).find(
      (into) => portAt(pipeline, getTarget(into))?.kind === kind,
    );
    // A model must never come to be tested on its training rows because a split was deleted.
    const isSideOutput = link.output === 'test';
    return redirect(edited, link, isSideOutput ? undefined : feed);
  }, pipeline);
}

/** A collapsed group goes with its members; an open one only loses its frame. */
export function remove(pipeline: Pipeline, selection: Selection): Pipeline {
  if (Object.values(selection).every((ids) => ids.length === 0)) return pipeline;
  const collapsed = pipeline.groups?.filter(
    (group) => group.collapsed && selection.groups.includes(group.id),
  );
  const ids = nodesWithin(pipeline, {
    nodes: selection.nodes,
    groups: collapsed?.map(({ id }) => id),
  });
  // Links that a selection box took along with their nodes are reconnected, not cut.
  const cut = getGraph(pipeline).links.filter(
    (link) => selection.links.includes(linkId(link)) && !ids.has(link.from) && !ids.has(link.to),
  );
  const unlinked = cut.reduce((edited, link) => redirect(edited, link), pipeline);
  const rest = withIds([...ids].reduce(reconnectLinks, unlinked), (id) =>
    ids.has(id) ? undefined : id,
  );
  return {
    ...rest,
    notes: rest.notes?.filter(({ id }) => !selection.notes.includes(id)),
    groups: rest.groups?.filter(({ id }) => !selection.groups.includes(id)),
  };
}
