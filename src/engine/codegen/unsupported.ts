import { fail, type ProblemDetails } from '../../shared/problems';

export function unsupported(message: string, details?: ProblemDetails): never {
  return fail('not-on-spark', message, details);
}
