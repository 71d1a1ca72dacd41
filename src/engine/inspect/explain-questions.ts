import { z } from 'zod';
import { fail } from '../../shared/problems';
import { computeDependence } from '../nodes/evaluate/dependence';
import { keepOriginals, sampleRows } from '../nodes/evaluate/explain-reasons';
import type { Model } from '../recipe/model/model';
import { withTermMeans } from '../recipe/scoring/contributions';
import { findColumn } from '../table/schema';
import { defineQuestion } from './question';
import { computeWhatIf } from './what-if';

/** The form asks at every keystroke, and the training means take a pass over many rows. */
let last: { fingerprint: string; termMeans: Model['termMeans'] } | undefined;

export const explainQuestions = {
  dependence: defineQuestion({
    args: z.object({ column: z.string() }),
    answer({ column: name }, { inputs }, context) {
      const table = sampleRows(keepOriginals(inputs.model(), inputs.table(), context));
      const column = findColumn(table, name);
      if (column.type === 'vector') fail('wrong-type', `"${name}" is a vector.`);
      return computeDependence(inputs.model(), table, column, context);
    },
  }),

  whatIf: defineQuestion({
    args: z.object({
      row: z.number().int().min(0),
      changes: z.array(z.tuple([z.string(), z.string()])),
    }),
    answer({ row, changes }, { inputs, fingerprint }, context) {
      if (last?.fingerprint !== fingerprint)
        last = { fingerprint, termMeans: withTermMeans(inputs.model(), context).termMeans };
      const model = { ...inputs.model(), termMeans: last.termMeans, training: undefined };
      return computeWhatIf(model, inputs.table(), row, new Map(changes), context);
    },
  }),
};
