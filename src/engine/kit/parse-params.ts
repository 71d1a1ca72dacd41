import { z } from 'zod';
import { ownValue } from '../../shared/json';
import { fail } from '../../shared/problems';
import { didYouMean, formatNames } from '../../shared/wording';
import type { NodeDefinition } from './definition';
import { listParamSpecs } from './params';

function describeIssue(issue: z.core.$ZodIssue): string {
  const place = issue.path.length > 0 ? ` at ${z.core.toDotPath(issue.path)}` : '';
  if (issue.code !== 'invalid_value')
    return `${place}: ${issue.message.replace(/^Invalid input: /, '').toLowerCase()}.`;
  const options = issue.values.map(String);
  return `${place}: it must be one of ${formatNames(options, 12)}.${didYouMean(String(issue.input), options)}`;
}

/** Checks a node's parameters and fills in the defaults. */
export function parseParams(
  definition: NodeDefinition,
  given: Record<string, unknown> = {},
): Record<string, unknown> {
  const names = Object.keys(definition.params);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const message = `${definition.title} has no parameter "${unknown}".${didYouMean(unknown, names)}`;
    fail('bad-parameter', message, { param: unknown });
  }
  const params: Record<string, unknown> = {};
  for (const name of names) {
    const value = ownValue(given, name) ?? undefined;
    const parsed = z.safeParse(definition.params[name], value, { reportInput: true });
    if (!parsed.success) {
      const label = `"${listParamSpecs(definition.params).find((spec) => spec.name === name)?.label}" (${name})`;
      if (value === undefined)
        fail('bad-parameter', `Set ${label}.`, { param: name, isUnset: true });
      fail('bad-parameter', `${label} is not valid${describeIssue(parsed.error.issues[0])}`, {
        param: name,
      });
    }
    if (parsed.data !== undefined) params[name] = parsed.data;
  }
  return params;
}
