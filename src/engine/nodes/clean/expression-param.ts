import { z } from 'zod';
import { withControl, type About } from '../../kit/params';
import { FUNCTION_HELP } from '../../sql/expressions/functions';

const MAX_SUMMARY_LENGTH = 120;

export function expressionParam(about: About & { condition?: boolean }): z.ZodString {
  const { condition } = about;
  return withControl(z.string(), about, {
    kind: 'expression',
    condition,
    functions: FUNCTION_HELP,
  });
}

export function shortenSql(text: string): string {
  const line = text.trim().replace(/\s+/g, ' ');
  return line.length > MAX_SUMMARY_LENGTH ? `${line.slice(0, MAX_SUMMARY_LENGTH)}…` : line;
}
