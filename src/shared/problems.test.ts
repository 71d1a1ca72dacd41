import { expect, test } from 'vitest';
import { findNearestName } from './wording';

test('suggests the likeliest name, and none that shares nothing', () => {
  expect(findNearestName('medain', ['mean', 'median'])).toBe('median');
  expect(findNearestName('X', ['k', 'x'])).toBe('x');
  expect(findNearestName('x', ['k', 'zz'])).toBeUndefined();
});
