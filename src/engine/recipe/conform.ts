import { counted, fail, type Reporter } from '../problems';
import { dataOfCells, textData } from '../table/cells';
import { countMissing, isNumeric, lengthOf } from '../table/columns';
import { levelsOf, recode } from '../table/levels';
import { shared } from '../table/buffers';
import { matchesType } from '../table/schema';
import { takeColumnRows } from '../table/select-rows';
import type { Column } from '../table/types';
import type { Lineage } from './lineage';

/** A new file's types are detected afresh, so they may differ from those a model was trained on. */
export function conformed(column: Column, wanted: Lineage, reporter: Reporter): Column {
  const { name, lineage } = column;
  if (column.type === wanted.type) return column;
  const length = lengthOf(column);
  if (column.type !== 'vector' && wanted.type !== 'vector' && wanted.type !== 'index') {
    if (countMissing(column) === length) {
      const missing = dataOfCells(wanted.type, [null]);
      return { ...takeColumnRows(missing, shared(Uint32Array, length)), name, lineage };
    }
    if (
      isNumeric(column) &&
      matchesType(column.type, ['numeric']) &&
      matchesType(wanted.type, ['numeric'])
    ) {
      const fitsFlag =
        column.type === 'integer' && column.values.every((value) => !(value < 0 || value > 1));
      if (wanted.type === 'boolean') return fitsFlag ? { ...column, type: 'boolean' } : column;
      // Decimals in a column that held integers stay decimals: nothing is rounded.
      if (column.type === 'number') return column;
      return { ...column, type: wanted.type as 'integer' | 'number', exact: undefined };
    }
    if (column.type === 'date' && wanted.type === 'timestamp') {
      const values = shared(Float64Array, column.values.length);
      column.values.forEach((days, position) => (values[position] = days * 86_400e6));
      return { ...column, type: 'timestamp', values };
    }
    if (wanted.type === 'text') {
      const { codes, values } = levelsOf(column);
      const distinct = textData(values.map(String));
      reporter.note(
        'converted-column',
        `"${name}" is ${column.type} here and was text in training, so it is read as text.`,
      );
      return { ...distinct, codes: recode(codes, distinct.codes, -1), name, lineage };
    }
  }
  return fail(
    'wrong-type',
    `The model was trained with "${name}" as ${wanted.type}, but in these ${counted(length, 'row')} ` +
      `it is ${column.type}. Set its type where the file is loaded.`,
  );
}
