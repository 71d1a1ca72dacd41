import { isAbsolute, parse, relative, sep } from 'node:path';
import type { Json } from '../../engine/json';
import { filesOf } from '../../engine/pipeline/compile';
import type { Pipeline } from '../../engine/pipeline/document';
import { isUri } from '../../engine/pipeline/paths';
import type { FileUse } from '../../engine/pipeline/plan';

export interface PathParam extends FileUse {
  node: string;
  /** As the pipeline spells it. */
  stored: string;
  bypass: boolean;
}

export function pathParams(pipeline: Pipeline, folder: string): PathParam[] {
  return pipeline.nodes.flatMap((node) =>
    filesOf(node, folder)
      .map((use) => ({
        ...use,
        node: node.id,
        stored: node.params?.[use.param] as string,
        bypass: node.bypass === true,
      }))
      .filter(({ stored }) => stored !== ''),
  );
}

/** A copy with each path parameter replaced by what `change` gives for it. */
export function withPaths(
  pipeline: Pipeline,
  folder: string,
  change: (use: PathParam) => Json,
): Pipeline {
  const nodes = pipeline.nodes.map((node) => {
    const uses = pathParams({ ...pipeline, nodes: [node] }, folder);
    const paths = Object.fromEntries(uses.map((use) => [use.param, change(use)]));
    return uses.length > 0 ? { ...node, params: { ...node.params, ...paths } } : node;
  });
  return { ...pipeline, nodes };
}

/** How a pipeline in `folder` names `path`: relatively, unless they share nothing but the root. */
export function storedPath(folder: string, path: string): string {
  if (isUri(path)) return path;
  const way = relative(folder, path);
  const toRoot = relative(folder, parse(folder).root);
  const isFar = isAbsolute(way) || (toRoot !== '' && way.startsWith(toRoot + sep));
  return (isFar ? path : way || '.').replaceAll(sep, '/');
}
