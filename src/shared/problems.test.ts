import { expect, test } from 'vitest';
import { nearestName } from './wording';

test('suggests the likeliest name, and none that shares nothing', () => {
  expect(nearestName('medain', ['mean', 'median'])).toBe('median');
  expect(nearestName('X', ['k', 'x'])).toBe('x');
  expect(nearestName('x', ['k', 'zz'])).toBeUndefined();
});
