import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/run';
import { tableContents } from '../../../../test/support/tables';
import { silentReporter, toProblem } from '../../../shared/problems';
import { readTable } from '../tables/read';

const scale = Number(process.env.FUZZ_SCALE ?? 1);
const pieces = [...',;\t|\n\r"\'\\ .-#1a0é\0{}[]:', '\n', '""', 'sep=', 'NA', '1/2/24', '\ufeff'];
const soup = fc.string({ unit: fc.constantFrom(...pieces), size: 'medium' });

async function readOutcome(path: string, content: string | Uint8Array) {
  writeFileSync(path, content);
  return readTable(path, {}, silentReporter).then(tableContents, (error) => {
    expect(toProblem(error).code, String(error.stack)).not.toBe('internal-error');
    return toProblem(error).code;
  });
}

test.each(['fuzz.csv', 'fuzz.json'])('any %s gives a table or a named problem', async (name) => {
  const path = join(scratchFolder(), name);
  const content = fc.oneof(soup, soup, fc.uint8Array({ size: 'medium' }), fc.json());
  const property = fc.asyncProperty(
    content,
    async (bytes) => void (await readOutcome(path, bytes)),
  );
  await fc.assert(property, { seed: 3, numRuns: 150 * scale });
});

test('a row is read alike at the end of a small and of a large file', async () => {
  const path = join(scratchFolder(), 'fuzz.csv');
  const cell = fc.oneof(
    fc.constantFrom(
      '',
      ' ',
      '""',
      '7',
      ' -3 ',
      '0.1',
      '1e3',
      '.5',
      '-',
      'NA',
      '"8"',
      '" 9"',
      '1_0',
      'inf',
      '+4',
    ),
    fc.constantFrom(
      'x',
      ' x ',
      '" x"',
      ' "a,b"',
      '"a""b" ',
      'a"b',
      '"a"b',
      '"a\r\nb"',
      '"open',
      '1,2',
      '\tx',
    ),
    fc.double({ noNaN: true, min: 0.001, max: 1e6 }).map(String),
  );
  const row = fc.oneof(
    { weight: 9, arbitrary: fc.tuple(cell, cell, cell) },
    fc.array(cell, { maxLength: 4 }),
  );
  const property = fc.asyncProperty(row, fc.constantFrom('', '\n', '\r\n'), async (cells, end) => {
    const readEnd = async (copies: number) => {
      const rows = `1,2.5,${'long '.repeat(20)}text\n`.repeat(copies);
      const outcome = await readOutcome(path, `a,b,c\n${rows}${cells.join(',')}${end}`);
      return typeof outcome === 'string'
        ? outcome
        : Object.values(outcome).map((all) => all.slice(copies - 1));
    };
    expect(await readEnd(2500)).toEqual(await readEnd(60));
  });
  await fc.assert(property, { seed: 5, numRuns: 30 * scale });
});
