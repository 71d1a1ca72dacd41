import { isAbsolute, parse, relative, sep } from 'node:path';
import { isUri, resolveIn } from '../../engine/files/paths';
import { registry } from '../../engine/nodes/registry';
import { listFileUses } from '../../engine/pipeline/compile';
import type { FileUse } from '../../engine/pipeline/plan';
import type { Json } from '../../shared/json';
import type { Pipeline } from '../../shared/pipeline';
import { isWithin } from './access';

export interface PathParam extends FileUse {
  node: string;
  /** As written in the pipeline. */
  stored: string;
  /** The output of a bypassed node, which is not written. */
  isIdle: boolean;
}

export function pathParams(pipeline: Pipeline, folder: string): PathParam[] {
  return pipeline.nodes.flatMap((node) =>
    listFileUses(node, folder, registry)
      .map((use) => ({
        ...use,
        node: node.id,
        stored: node.params?.[use.param] as string,
        isIdle: node.bypass === true && use.access === 'write',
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

/** Archives and examples are only read, so what they save to a path inside them goes to `to`. */
export function withOutputsIn(pipeline: Pipeline, folder: string, to: string): Pipeline {
  return withPaths(pipeline, folder, ({ access, path, stored }) =>
    access === 'write' && isWithin(folder, path) ? resolveIn(to, storedPath(folder, path)) : stored,
  );
}

/** `wanted`, or else the first free one of "name-2.csv", "name-3.csv" and so on. */
export function unusedName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++)
    name = wanted.replace(/(\.[a-z0-9]+(\.gz)?)?$/i, `-${count}$1`);
  return name;
}
