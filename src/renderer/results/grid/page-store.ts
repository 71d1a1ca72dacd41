import type { Page, PageCell, RowOrder } from '../../../engine/inspect/page';
import { getErrorMessage } from '../../ui/errors';
import type { Area } from './selection';
import type { PageSource } from './source';

const TILE_ROWS = 100;
const TILE_COLUMNS = 16;
const MAX_TILES = 120;
const ROWS_AHEAD = 40;

type Tile = [down: number, across: number];

function tilesOver({ top, bottom, left, right }: Area): Tile[] {
  const tiles: Tile[] = [];
  for (let down = Math.floor(top / TILE_ROWS); down * TILE_ROWS <= bottom; down++) {
    for (let across = Math.floor(left / TILE_COLUMNS); across * TILE_COLUMNS <= right; across++) {
      tiles.push([down, across]);
    }
  }
  return tiles;
}

/**
 * The cells of one source in one order, fetched in tiles. One request is out at a time, and always
 * for what is in view now, so dragging the scrollbar across millions of rows builds no backlog.
 */
export class PageStore {
  errorMessage?: string;
  private readonly pages = new Map<string, Page>();
  private wanted: Tile[] = [];
  private isFetching = false;

  constructor(
    private readonly source: PageSource,
    private readonly sort: RowOrder | undefined,
    private readonly onChange: () => void,
  ) {}

  get isEmpty(): boolean {
    return this.pages.size === 0;
  }

  /** Undefined until it has arrived. */
  cell(row: number, column: number): PageCell | undefined {
    return this.pageAt(row, column)?.cells[row % TILE_ROWS]?.[column % TILE_COLUMNS];
  }

  /** Where a row stands in the unsorted table. */
  position(row: number, column: number): number | undefined {
    const isReordered = this.sort || this.source.searchedRows !== undefined;
    return isReordered ? this.pageAt(row, column)?.positions[row % TILE_ROWS] : row;
  }

  want(area: Area): void {
    const top = Math.max(0, area.top - ROWS_AHEAD);
    const bottom = Math.min(this.source.rowCount - 1, area.bottom + ROWS_AHEAD);
    this.wanted = [...tilesOver(area), ...tilesOver({ ...area, top, bottom })];
    if (!this.isFetching && this.errorMessage === undefined) void this.fetchWanted();
  }

  private pageAt(row: number, column: number): Page | undefined {
    return this.pages.get(`${Math.floor(row / TILE_ROWS)},${Math.floor(column / TILE_COLUMNS)}`);
  }

  private nextTile(): Tile | undefined {
    return this.wanted.find((tile) => !this.pages.has(tile.join()));
  }

  private async fetchWanted(): Promise<void> {
    this.isFetching = true;
    try {
      for (let tile = this.nextTile(); tile; tile = this.nextTile()) {
        const page = await this.source.page({
          firstRow: tile[0] * TILE_ROWS,
          rows: TILE_ROWS,
          firstColumn: tile[1] * TILE_COLUMNS,
          columns: TILE_COLUMNS,
          ...(this.sort && { sort: this.sort }),
        });
        this.pages.set(tile.join(), page);
        if (this.pages.size > MAX_TILES) this.pages.delete([...this.pages.keys()][0]);
        this.onChange();
      }
    } catch (error) {
      this.errorMessage = getErrorMessage(error);
      this.onChange();
    }
    this.isFetching = false;
  }
}
