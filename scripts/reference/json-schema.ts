import { z } from 'zod';
import type { NodeDefinition } from '../../src/engine/kit/definition';
import { listParamSpecs } from '../../src/engine/kit/params';
import { registry } from '../../src/engine/nodes/registry';
import { pipelineSchema } from '../../src/engine/pipeline/format';

function toJsonSchema(schema: z.core.$ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return rest;
}

/** What a node of this type must look like. A node of an unknown type is free. */
function ruleFor({ type, help, params, inputs }: NodeDefinition): object {
  const specs = listParamSpecs(params);
  const properties = specs.map(({ name, label, help: description }) => [
    name,
    { title: label, description, ...toJsonSchema(params[name]) },
  ]);
  const required = specs.filter((spec) => spec.required).map(({ name }) => name);
  return {
    if: { properties: { type: { const: type } }, required: ['type'] },
    then: {
      description: help,
      properties: {
        inputs: {
          type: 'object',
          propertyNames: inputs.length > 0 && { enum: inputs.map(({ name }) => name) },
        },
        params: {
          type: 'object',
          properties: Object.fromEntries(properties),
          required,
          additionalProperties: false,
        },
      },
    },
  };
}

export function jsonSchemaText(): string {
  const file = toJsonSchema(pipelineSchema);
  const nodes = file.properties?.nodes as {
    items: { properties: Record<string, object>; allOf: object[] };
  };
  nodes.items.properties.type = {
    type: 'string',
    examples: registry.definitions.map(({ type }) => type),
  };
  nodes.items.allOf = registry.definitions.map(ruleFor);
  const schema = {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'Kindling pipeline',
    ...file,
  };
  return `${JSON.stringify(schema, null, 1)}\n`;
}
