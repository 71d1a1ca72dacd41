import { copyToShared } from '../table/buffers';
import { buildColumnData } from '../table/cells';
import type { ColumnRecord, History, TableRecord } from '../table/history';
import { createStepLineage, isRename, type Lineage } from '../table/lineage';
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
  /** By the id and by the shape that they had before they were fitted. */
  private readonly columns = new Map<string, Column>();
  private readonly shapes = new Map<string, Column>();
  private readonly fitted = new Map<string, Lineage>();
  private readonly profiles = new Map<string, TableRecord['profiles']>();

  set(planned: Lineage, column: Column): void {
    this.columns.set(planned.id, column);
    this.shapes.set(planned.shape, column);
    this.fitted.set(planned.id, column.lineage ?? planned);
  }

  /** For the step that gave the table with this history. */
  setProfiles(history: History, profiles: TableRecord['profiles']): void {
    this.profiles.set(history[history.length - 1].key, profiles);
  }

  column(field: Field): Column {
    const { name, type, role } = field;
    const lineage = field.lineage && this.fitLineage(field.lineage);
    const data =
      (field.lineage && this.findData(field.lineage)) ?? parseColumn({ name, type }, [], []);
    return { ...data, name, lineage, role };
  }

  /** The history with the ids that its columns have now that they are fitted. */
  history(planned: History): History {
    return planned.map((record) => ({
      ...record,
      added: record.added.map(
        ([name, ...ids]) => [name, ...ids.map((id) => this.fitId(id as string))] as ColumnRecord,
      ),
      profiles: this.profiles.get(record.key) ?? record.profiles,
    }));
  }

  private fitId(id: string): string {
    return this.fitted.get(id)?.id ?? id;
  }

  private findData(planned: Lineage): Column | undefined {
    const known = this.columns.get(planned.id) ?? this.shapes.get(planned.shape);
    return known ?? (isRename(planned) ? this.findData(planned.inputs[0]) : undefined);
  }

  /** Join and Append repeat fitted steps on other sources, and Join renames. */
  private fitLineage(planned: Lineage): Lineage {
    const known = this.fitted.get(planned.id);
    if (known) return known;
    const parts = planned.parts?.map((id) => this.fitId(id));
    if (planned.kind !== 'step') return { ...planned, parts };
    const twin = this.shapes.get(planned.shape)?.lineage;
    const state = twin?.kind === 'step' ? twin.state : planned.state;
    const inputs = planned.inputs.map((input) => this.fitLineage(input));
    const lineage = {
      ...planned,
      ...createStepLineage(planned, planned.step, state, inputs),
      parts,
    };
    this.fitted.set(planned.id, lineage);
    return lineage;
  }

  table({ columns, label }: Pick<Table, 'label'> & { columns: Field[] }): Table {
    return { columns: columns.map((field) => this.column(field)), rowCount: 0, label };
  }
}
