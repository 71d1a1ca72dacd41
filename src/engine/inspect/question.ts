import type { z } from 'zod';
import type { Eventually } from '../../shared/eventually';
import type { Inputs, Output } from '../kit/definition';
import type { ReplayContext } from '../recipe/model/contracts';
import type { Model } from '../recipe/model/model';
import type { Table } from '../table/types';

/** A finished node. Its objects are cloned for each question, so cache by `fingerprint`. */
export interface Subject {
  fingerprint: string;
  type: string;
  params: Record<string, unknown>;
  inputs: Inputs<Table, Model>;
  output: Pick<Output, 'tables' | 'model'>;
}

/** Something that a view asks on demand. The answer is plain JSON, never a whole table. */
export interface Question<Args = never, Reply = unknown> {
  args: z.ZodType<Args>;
  answer(args: Args, subject: Subject, context: ReplayContext): Eventually<Reply>;
}

export function defineQuestion<Args, Reply>(
  question: Question<Args, Reply>,
): Question<Args, Reply> {
  return question;
}
