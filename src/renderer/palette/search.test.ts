import { beforeAll, expect, it } from 'vitest';
import { catalogue } from '../../engine/service/catalogue';
import { setCatalogue } from '../state/catalogue';
import { searchNodes } from './search';

beforeAll(() => setCatalogue(catalogue()));

const findTypes = (query) =>
  searchNodes(query).flatMap(({ nodes }) => nodes.map(({ type }) => type));

it.each([
  ['bin', 'bucketize'],
  ['discretize', 'bucketize'],
  ['dummy', 'one-hot'],
])('puts the right node first for "%s"', (query, type) => expect(findTypes(query)[0]).toBe(type));

it('finds both nodes that draw rows at random for "sample"', () => {
  expect(findTypes('sample')).toEqual(expect.arrayContaining(['resample', 'split']));
});

it('finds nothing for an unrelated word', () => expect(findTypes('giraffe')).toEqual([]));
