import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020';
import { expect, test } from 'vitest';
import { jsonSchemaText } from '../scripts/reference/json-schema';
import { nodeReferenceText } from '../scripts/reference/node-reference';
import { EXAMPLES } from './support/engine';

test('the generated files are current (`npm run docs` renews them)', async () => {
  await expect(nodeReferenceText()).toMatchFileSnapshot('../docs/nodes.md');
  await expect(jsonSchemaText()).toMatchFileSnapshot('../resources/kindling.schema.json');
});

test('the JSON Schema accepts the examples and unknown nodes, and rejects a wrong parameter', () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse(jsonSchemaText()));
  for (const name of readdirSync(EXAMPLES).filter((file) => file.endsWith('.kindling'))) {
    expect(isValid(JSON.parse(readFileSync(join(EXAMPLES, name), 'utf8'))), name).toBe(true);
  }
  const withNode = (type, params) => isValid({ kindling: 1, nodes: [{ id: 'a', type, params }] });
  expect([
    withNode('future', { a: 1 }),
    withNode('split', { ratio: 2 }),
    withNode('split', { ration: 0.5 }),
  ]).toEqual([true, false, false]);
});
