import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020';
import { expect, test } from 'vitest';
import { jsonSchemaText } from '../scripts/reference/json-schema';
import { nodeReferenceText } from '../scripts/reference/node-reference';
import { problemReferenceText } from '../scripts/reference/problem-reference';
import { PROBLEM_CODES } from '../src/shared/problem-codes';
import { writePythonConstants } from '../scripts/reference/python-constants';
import { EXAMPLES } from './support/engine';

test('the generated files are current (`npm run docs` renews them)', async () => {
  await expect(nodeReferenceText()).toMatchFileSnapshot('../docs/nodes.md');
  await expect(problemReferenceText()).toMatchFileSnapshot('../docs/problems.md');
  await expect(jsonSchemaText()).toMatchFileSnapshot('../resources/kindling.schema.json');
});

const codes = Object.values(PROBLEM_CODES).flatMap(Object.keys);

function readSource(extension) {
  const folder = join(import.meta.dirname, '../src');
  return readdirSync(folder, { recursive: true })
    .filter((name) => extension.test(name) && !/\.test\.|problem-codes/.test(name))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('\n');
}

test('every problem code is listed once, and used', () => {
  const source = readSource(/\.(tsx?|py)$/);
  expect(codes).toEqual([...new Set(codes)]);
  expect(codes.filter((code) => !new RegExp(`['"]${code}['"]`).test(source))).toEqual([]);
});

test('the constants for Python are current (`npm run docs` renews them)', async () => {
  await expect(writePythonConstants()).toMatchFileSnapshot(
    '../src/engine/spark/python/kindling_spark/helpers/constants.py',
  );
});

test('Python raises only listed problem codes', () => {
  const raised = [
    ...readSource(/\.py$/).matchAll(/DataError\(\s*"([^"]+)"|\[([a-z]+(?:-[a-z]+)+)\]/g),
  ];
  expect(raised).not.toEqual([]);
  expect(
    raised.map(([, thrown, inJob]) => thrown ?? inJob).filter((code) => !codes.includes(code)),
  ).toEqual([]);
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
