import { z } from 'zod';
import { ownValue } from '../../shared/json';
import { fail } from '../../shared/problems';
import { profileColumn } from '../statistics/profile';
import type { Table } from '../table/types';
import { getFoundRows, pageWindow, readPage, searchText } from './page';
import { defineQuestion, type Subject } from './question';

const MAX_PROFILES = 64;

function getOutput({ output }: Subject, port: string): Table {
  return ownValue(output.tables, port) ?? fail('bad-request', `There is no output "${port}".`);
}

export const tableQuestions = {
  page: defineQuestion({
    args: pageWindow.extend({ port: z.string() }),
    answer: ({ port, ...window }, subject) =>
      readPage(getOutput(subject, port), window, `${subject.fingerprint} ${port}`),
  }),

  countFound: defineQuestion({
    args: z.object({ port: z.string(), search: searchText }),
    answer: ({ port, search }, subject) =>
      getFoundRows(getOutput(subject, port), search, `${subject.fingerprint} ${port}`).length,
  }),

  profiles: defineQuestion({
    args: z.object({
      port: z.string(),
      columns: z.array(z.number().int().min(0)).max(MAX_PROFILES),
    }),
    answer({ port, columns }, subject) {
      const table = getOutput(subject, port);
      return columns.map((position) =>
        profileColumn(
          table.columns.at(position) ?? fail('bad-request', 'There is no such column.'),
        ),
      );
    },
  }),
};
