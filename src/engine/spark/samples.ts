import { copyToShared } from '../table/buffers';
import { buildColumnData } from '../table/cells';
import type { Lineage } from '../table/lineage';
import type { Cell, Column, ColumnData, ColumnType, Field, Scalar, Table } from '../table/types';
import { columnToVector, concatVectors } from '../table/vector';

/** What the `sample_table` probe returns. */
export interface Sample {
  columns: { name: string; type: ColumnType; levels?: string[] }[];
  rows: Cell[][];
}

function parseColumn(
  column: Sample['columns'][number],
  cells: Cell[],
  slots: string[],
): ColumnData {
  const { type, levels = [] } = column;
  if (type === 'index') {
    const codes = cells.map((cell) => Number(cell ?? -1));
    return { type, levels, codes: copyToShared(Int32Array, codes) };
  }
  if (type !== 'vector') return buildColumnData(type, cells as Scalar[]);
  const vectors = cells as (number[] | null)[];
  const names = slots.length > 0 ? slots : (vectors[0] ?? []).map((_, slot) => String(slot));
  const parts = names.map((name, slot) => {
    const values = vectors.map((vector) => Number(vector?.[slot] ?? NaN));
    return columnToVector({ name, type: 'number', values: copyToShared(Float64Array, values) });
  });
  return concatVectors(cells.length, parts);
}

/** `outline` names the slots of its vectors, and has the lineage of its columns. */
export function parseSample({ columns, rows }: Sample, outline: Table): Table {
  const known = new Map(outline.columns.map((column) => [column.name, column]));
  const made = columns.map((column, position): Column => {
    const model = known.get(column.name);
    const slots = model?.type === 'vector' ? model.slots.map(({ name }) => name) : [];
    const cells = rows.map((row) => row[position]);
    return {
      ...parseColumn(column, cells, slots),
      name: column.name,
      lineage: model?.lineage,
      role: model?.role,
    };
  });
  return { columns: made, rowCount: rows.length, label: outline.label };
}

/**
 * Each step's columns without rows. Applying the states that Spark fitted gives them the same slots,
 * levels and lineage as the embedded engine would.
 */
export class Outlines {
  private readonly columns = new Map<string, Column>();

  set(planned: Lineage, column: Column): void {
    this.columns.set(planned.id, column);
  }

  column(field: Field): Column {
    const { name, type, lineage, role } = field;
    const known = lineage && this.columns.get(lineage.id);
    return known
      ? { ...known, name, role }
      : { ...parseColumn({ name, type }, [], []), name, lineage, role };
  }

  table({ columns, label }: Pick<Table, 'label'> & { columns: Field[] }): Table {
    return { columns: columns.map((field) => this.column(field)), rowCount: 0, label };
  }
}
