import { ownValue } from '../../shared/json';
import { fail, silentReporter } from '../../shared/problems';
import { registry } from '../nodes/registry';
import { createInputs, type PortValues } from '../pipeline/inputs';
import type { Model } from '../recipe/model/model';
import type { Table } from '../table/types';
import type { CallContext } from '../threads/channel';
import { explainQuestions } from './explain-questions';
import { modelQuestions } from './model-questions';
import type { Question, Subject } from './question';
import { starterQuestions } from './starter-question';
import { tableQuestions } from './table-questions';

const questions = {
  ...tableQuestions,
  ...modelQuestions,
  ...explainQuestions,
  ...starterQuestions,
};

type Questions = typeof questions;
export type QuestionName = keyof Questions;
export type QuestionArgs<Name extends QuestionName> = Parameters<Questions[Name]['answer']>[0];
export type Answer<Name extends QuestionName> = Awaited<ReturnType<Questions[Name]['answer']>>;

interface Asked {
  name: string;
  args: unknown;
  subject: Omit<Subject, 'inputs'> & { inputs: PortValues<Table, Model> };
}

export function answer(
  { name, args, subject }: Asked,
  { signal }: Pick<CallContext, 'signal'>,
): unknown {
  const question = ownValue(questions as Record<string, Question<unknown>>, name);
  const parsed = question?.args.safeParse(args);
  if (!question || !parsed?.success)
    fail(
      'bad-request',
      `"${name}" with these arguments is not a question that the engine answers.`,
    );
  return question.answer(
    parsed.data,
    { ...subject, inputs: createInputs(subject.inputs) },
    { ...silentReporter, signal, registry },
  );
}
