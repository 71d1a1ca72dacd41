import { readdir } from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { registry } from '../../engine/nodes/registry';
import { readPipeline } from '../../engine/pipeline/read-file';
import type { Pipeline } from '../../shared/pipeline';
import type { Example } from '../file-protocol';

function createSketch({ nodes }: Pipeline): Example['sketch'] {
  const indices = new Map(nodes.map(({ id }, index) => [id, index]));
  return {
    nodes: nodes.map(({ type, at: [x, y] = [0, 0] }) => ({
      x,
      y,
      category: registry.find(type)?.category,
    })),
    links: nodes.flatMap(({ inputs = {} }, to) =>
      Object.values(inputs)
        .flat()
        .map((link): [number, number] => [indices.get(link.split('.')[0]) ?? to, to]),
    ),
  };
}

export async function examplePaths(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names
    .filter((name) => name.endsWith('.kindling'))
    .sort((a, b) => parse(a).name.localeCompare(parse(b).name))
    .map((name) => join(folder, name));
}

export async function listExamples(folder: string): Promise<Example[]> {
  const examples = (await examplePaths(folder)).map(async (path) => {
    const pipeline = await readPipeline(path);
    const { name = basename(path), description = '' } = pipeline;
    return { path, name, description, sketch: createSketch(pipeline) };
  });
  return Promise.all(examples);
}
