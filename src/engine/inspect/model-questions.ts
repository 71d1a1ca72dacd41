import { z } from 'zod';
import { fail } from '../../shared/problems';
import { actualClasses, classNames } from '../recipe/model/actual-classes';
import { outputName, withScores } from '../recipe/scoring/predictions';
import { predictClasses, replayLabel } from '../recipe/scoring/score';
import { getNumbers } from '../table/columns';
import { findColumn } from '../table/schema';
import { rowsWhere, takeRows } from '../table/select-rows';
import type { NumericData } from '../table/types';
import { computeBoundary } from './boundary';
import { pageWindow, readPage } from './page';
import { defineQuestion } from './question';

const position = z.number().int().min(0);

export const modelQuestions = {
  /** A page of the rows in one cell of Evaluate classifier's matrix, at any threshold. */
  confusionRows: defineQuestion({
    args: pageWindow.extend({
      actual: position,
      predicted: position,
      threshold: z.number().min(0).max(1),
      /** The output's columns, in the order to show them. */
      order: z.array(position),
    }),
    async answer({ actual, predicted, threshold, order, ...window }, subject, context) {
      const output = subject.output.tables?.table;
      if (subject.type !== 'evaluate-classifier' || !output) {
        fail('bad-request', 'This node has no confusion matrix.');
      }
      const model = { ...subject.inputs.model(), threshold };
      const scores = classNames(model).map((name) =>
        getNumbers(findColumn(output, outputName(`probability_${name}`, model)) as NumericData),
      );
      const label = await replayLabel(model, subject.inputs.table(), context);
      const { codes } = actualClasses(model, label);
      const answers = predictClasses(scores, threshold);
      const isInCell = (row: number): boolean =>
        codes[row] === actual && answers[row] === predicted;
      const rows = rowsWhere(output.rowCount, isInCell);
      const cell = takeRows(withScores(model, output, scores), rows);
      const columns = order.map(
        (at) => cell.columns.at(at) ?? fail('bad-request', 'There is no such column.'),
      );
      const key = [subject.fingerprint, actual, predicted, threshold].join(' ');
      const page = readPage({ ...cell, columns }, window, key);
      return { ...page, positions: page.positions.map((at) => rows[at]) };
    },
  }),

  /** Of a node that trains a model, or that has a model and a table as its inputs. */
  boundary: defineQuestion({
    args: z.object({ features: z.array(z.string()) }),
    answer: ({ features }, { type, inputs, output }, context) =>
      computeBoundary(
        output.model ?? inputs.model(),
        inputs.table(type === 'tune' ? 'top' : 'table'),
        features,
        context,
      ),
  }),
};
