import { z } from 'zod';
import { withControl, type About } from '../../kit/params';
import { FUNCTION_HELP } from '../../sql/expressions/functions';

const LONGEST_SUMMARY = 120;

export function expressionParam(about: About & { condition?: boolean }): z.ZodString {
  const { condition } = about;
  return withControl(z.string(), about, {
    kind: 'expression',
    condition,
    functions: FUNCTION_HELP,
  });
}

export function sqlInBrief(text: string): string {
  const line = text.trim().replace(/\s+/g, ' ');
  return line.length > LONGEST_SUMMARY ? `${line.slice(0, LONGEST_SUMMARY)}…` : line;
}
