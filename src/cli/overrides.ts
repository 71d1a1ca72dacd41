import { InvalidArgumentError } from 'commander';
import { z } from 'zod';
import { resolveIn } from '../engine/files/paths';
import { listParamSpecs } from '../engine/kit/params';
import { registry } from '../engine/nodes/registry';
import type { Json } from '../shared/json';
import type { Pipeline } from '../shared/pipeline';
import { didYouMean } from '../shared/wording';

export interface Override {
  node: string;
  param: string;
  text: string;
}

export function collectOverride(argument: string, earlier: Override[] = []): Override[] {
  const [, node, param, text] = /^([^.]+)\.([^=]+)=(.*)$/s.exec(argument) ?? [];
  if (!node) throw new InvalidArgumentError('Write it as NODE.PARAM=VALUE.');
  return [...earlier, { node, param, text }];
}

/** Reads the text as JSON if that fits the parameter, and otherwise as text. */
export function parseValue(type: string, param: string, text: string): Json {
  const shape = registry.find(type)?.params ?? {};
  const spec = listParamSpecs(shape).find(({ name }) => name === param);
  let value: Json = text;
  try {
    value = JSON.parse(text) as Json;
  } catch {
    // Not JSON, so it is text.
  }
  if (!spec || value === null) return value;
  // A column or file may well be named 2024.
  if (!z.safeParse(shape[param], value).success && z.safeParse(shape[param], text).success)
    value = text;
  return spec.control.kind === 'path' && typeof value === 'string'
    ? resolveIn(process.cwd(), value)
    : value;
}

export function applyOverrides(
  pipeline: Pipeline,
  overrides: Override[],
  refuse: (message: string) => never,
): Pipeline {
  const nodes = new Map(pipeline.nodes.map((node) => [node.id, node]));
  for (const override of overrides) {
    const node = nodes.get(override.node);
    if (!node)
      refuse(
        `--set: there is no node "${override.node}".${didYouMean(override.node, [...nodes.keys()])}`,
      );
    nodes.set(node.id, {
      ...node,
      params: {
        ...node.params,
        [override.param]: parseValue(node.type, override.param, override.text),
      },
    });
  }
  return { ...pipeline, nodes: [...nodes.values()] };
}
