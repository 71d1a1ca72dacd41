export const HEADER_ROW = -1;

export interface Place {
  row: number;
  column: number;
}

/** `active` is the corner that the keys and the pointer move. */
export interface Selection {
  anchor: Place;
  active: Place;
}

/** All four bounds are included. */
export interface Area {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export interface KeyPress {
  key: string;
  shiftKey: boolean;
  ctrlKey: boolean;
  metaKey: boolean;
}

export function getArea({ anchor, active }: Selection): Area {
  return {
    top: Math.min(anchor.row, active.row),
    bottom: Math.max(anchor.row, active.row),
    left: Math.min(anchor.column, active.column),
    right: Math.max(anchor.column, active.column),
  };
}

export function createSelection(active: Place, extended?: Selection): Selection {
  return { anchor: extended?.anchor ?? active, active };
}

/** The selection after a key, or undefined for a key that does not change it. */
export function moveSelection(
  selection: Selection,
  { key, shiftKey, ctrlKey, metaKey }: KeyPress,
  last: Place,
  pageRows: number,
): Selection | undefined {
  const { row, column } = selection.active;
  const far = ctrlKey || metaKey;
  const targets: Partial<Record<string, [number, number]>> = {
    ArrowUp: [far ? 0 : row - 1, column],
    ArrowDown: [far ? last.row : row + 1, column],
    ArrowLeft: [row, far ? 0 : column - 1],
    ArrowRight: [row, far ? last.column : column + 1],
    PageUp: [Math.max(0, row - pageRows), column],
    PageDown: [row + pageRows, column],
    Home: [far ? 0 : row, 0],
    End: [far ? last.row : row, last.column],
  };
  const target = targets[key];
  if (!target) return undefined;
  const active = {
    row: Math.max(HEADER_ROW, Math.min(last.row, target[0])),
    column: Math.max(0, Math.min(last.column, target[1])),
  };
  return createSelection(active, shiftKey ? selection : undefined);
}
