import { scratchArena } from '../../learn/wasm';
import { isBlank, type Row } from '../cells/layout';
import { checkColumnCount, refuseBrokenQuote } from '../source';
import type { Dialect } from './dialect';
import { addText, getRoutines } from './wasm';

export interface TextRow extends Row {
  /** A cell with line breaks makes it end later than it starts. */
  lastLine: number;
}

/** Up to `count` rows that are not blank, as text, from which the layout is detected. */
export function readFirstRows(
  head: { text: string; isWhole: boolean },
  dialect: Dialect,
  skipRows: number,
  count: number,
): TextRow[] {
  const lines = head.text.split('\n');
  if (!head.isWhole) lines[lines.length - 1] = '';
  const arena = scratchArena();
  const routines = getRoutines(arena, dialect);
  const { start, end } = addText(arena, Buffer.from(lines.slice(skipRows).join('\n')));
  const memory = Buffer.from(arena.memory.buffer);
  const { cellStart, cellEnd, isRowEnd, fault } = routines;
  const rows: TextRow[] = [];
  routines.lines.value = skipRows;
  for (let at = start; at < end && rows.length < count;) {
    const line = routines.lines.value + 1;
    const cells: string[] = [];
    do {
      at = routines.readCell(at, end);
      routines.tidyCell();
      checkColumnCount(cells.push(memory.toString('utf8', cellStart.value, cellEnd.value)));
    } while (!isRowEnd.value);
    // Further down, a broken quote is reported when its row is read.
    if (fault.value && rows.length === 0) refuseBrokenQuote(line);
    if (fault.value || isBlank(cells)) continue;
    const isSpaced = lines[line - 1].includes(`${dialect.delimiter} `);
    rows.push({ line, lastLine: routines.lines.value, cells, isSpaced });
  }
  return rows;
}
