import { expect, test } from 'vitest';
import { defineModel } from './define-model';
import { defineStep } from './define-step';
import { defineNode } from './definition';

test.each([
  ['node', defineNode, ['statements']],
  ['step', defineStep, ['stage', 'savedStep']],
  ['model', defineModel, ['stage', 'savedScores']],
])('a %s that cannot run on Spark fails there with its reason', (_, define, hooks) => {
  const { spark } = define({ learns: false, spark: { unsupported: 'MLlib has no such method.' } });
  for (const hook of hooks) expect(spark[hook]).toThrow('MLlib has no such method.');
});
