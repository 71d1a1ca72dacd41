import type { Inputs, Registry } from '../kit/definition';
import type { ModelSchema } from '../recipe/model/model';
import type { Linked, Schema } from '../table/types';
import type { Plan, PlanNode } from './plan';

/** What arrives at each port, as plain data. */
export type PortValues<T, M> = Record<string, Linked<T | M>[]>;

interface Produced<T, M> {
  tables?: Record<string, T>;
  model?: M;
  result?: Record<string, unknown>;
  view?: unknown;
}

export function createInputs<T extends Schema, M extends ModelSchema>(
  values: PortValues<T, M>,
): Inputs<T, M> {
  return {
    table: (port = 'table') => values[port][0].value as T,
    tables: (port = 'tables') => values[port] as Linked<T>[],
    model: (port = 'model') => values[port][0].value as M,
    models: (port = 'models') => values[port] as Linked<M>[],
  };
}

/** Undefined where a node above has not produced its output. */
export function gatherInputs<T, M>(
  plan: Plan,
  node: PlanNode,
  getOutput: (id: string) => Produced<T, M> | undefined,
  registry: Registry,
): PortValues<T, M> | undefined {
  const values: PortValues<T, M> = {};
  for (const [name, links] of Object.entries(node.inputs)) {
    values[name] = [];
    for (const link of links) {
      const output = getOutput(link.node);
      const value = link.port === 'model' ? output?.model : output?.tables?.[link.port];
      if (!value) return undefined;
      const { type = '', title } = plan.nodes.find(({ id }) => id === link.node) ?? {};
      const isFirst = registry.find(type)?.outputs[0].name === link.port;
      const isTuned = link.port === 'model' && registry.find(node.type)?.refitsChain;
      const shown = isTuned ? { result: output?.result, view: output?.view } : undefined;
      values[name].push({
        from: isFirst ? link.node : `${link.node}.${link.port}`,
        title,
        value,
        shown,
      });
    }
  }
  return values;
}

/** Gives each output of a bypassed node the first input of the same kind. */
export function passThrough<T, M>(
  node: PlanNode,
  values: PortValues<T, M>,
  registry: Registry,
): Produced<T, M> {
  const { inputs = [], outputs = [] } = registry.find(node.type) ?? {};
  const produced: Produced<T, M> = {};
  for (const output of outputs) {
    const { value } = values[inputs.find((input) => input.kind === output.kind)?.name ?? ''][0];
    if (output.kind === 'model') produced.model = value as M;
    else produced.tables = { ...produced.tables, [output.name]: value as T };
  }
  return produced;
}
