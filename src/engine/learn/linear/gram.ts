import type { KernelContext } from '../../runtime/team';
import type { Design } from '../design';
import { Arena, routinesOn } from '../wasm';

const TILE_ROWS = 64;

let scratch: Arena | undefined;

/** Sums weighted products of every two slots, as products.ts reads them, a tile of rows at a time. */
export class Gram {
  private readonly arena = (scratch ??= new Arena());
  /** The slot of each dense column: the numbers, and then the constant. */
  private readonly denseSlots: number[];
  private readonly levelSlots: number[] = [];
  private readonly levelOfCode: Int32Array[];
  private readonly tileWidth: number;
  private readonly rows = new Int32Array(TILE_ROWS);
  private readonly tile: Float64Array;
  private readonly roots: Float64Array;
  private readonly levels: Int32Array;
  private readonly denseSums: Float64Array;
  private readonly levelSums: Float64Array;

  /** All of a thread's instances use the same memory, so they cannot sum at the same time. */
  constructor(
    private readonly design: Design,
    private readonly centers: Float64Array,
    private readonly context: KernelContext,
  ) {
    const { arena, levelSlots } = this;
    this.denseSlots = [...design.numbers.map(({ slot }) => slot), design.width];
    this.levelOfCode = design.groups.map(({ slotOfCode }) =>
      slotOfCode.map((slot) => (slot < 0 ? -1 : levelSlots.push(slot) - 1)),
    );
    const width = (this.tileWidth = Math.ceil(this.denseSlots.length / 4) * 4);
    arena.used = 0;
    this.tile = arena.allocate(Float64Array, TILE_ROWS * width);
    this.roots = arena.allocate(Float64Array, TILE_ROWS);
    this.levels = arena.allocate(Int32Array, TILE_ROWS * design.groups.length);
    this.denseSums = arena.allocate(Float64Array, width * width);
    this.levelSums = arena.allocate(Float64Array, levelSlots.length * (width + levelSlots.length));
  }

  /** The symmetric matrix for the rows from `start`. Rows without weight cost nothing. */
  sum(start: number, weights: Float64Array): Float64Array {
    const { rows, roots } = this;
    for (const stale of [this.tile, this.denseSums, this.levelSums]) stale.fill(0);
    let count = 0;
    for (let i = 0; i < weights.length; i++) {
      if (!(weights[i] > 0)) continue;
      rows[count] = start + i;
      roots[count++] = Math.sqrt(weights[i]);
      if (count < TILE_ROWS) continue;
      this.addTile(count);
      count = 0;
    }
    this.addTile(count);
    return this.inSlotOrder();
  }

  private fillTile(count: number): void {
    const { rows, roots, tile, levels, tileWidth } = this;
    const { numbers, groups } = this.design;
    for (let column = 0; column < numbers.length; column++) {
      const { values, slot } = numbers[column];
      const center = this.centers[slot];
      for (let i = 0, at = column; i < count; i++, at += tileWidth) {
        tile[at] = (values[rows[i]] - center) * roots[i];
      }
    }
    for (let i = 0; i < count; i++) tile[i * tileWidth + numbers.length] = roots[i];
    for (let group = 0; group < groups.length; group++) {
      const { codes } = groups[group];
      const levelOfCode = this.levelOfCode[group];
      for (let i = 0; i < count; i++)
        levels[i * groups.length + group] = levelOfCode[codes[rows[i]]];
    }
  }

  private addTile(count: number): void {
    const { tile, tileWidth } = this;
    this.context.checkCancelled();
    this.fillTile(count);
    const routines = routinesOn(this.arena.memory);
    routines.addDenseProducts(tile.byteOffset, count, tileWidth, this.denseSums.byteOffset);
    routines.addLevelProducts(
      tile.byteOffset,
      this.roots.byteOffset,
      this.levels.byteOffset,
      count,
      tileWidth,
      this.design.groups.length,
      this.levelSlots.length,
      this.levelSums.byteOffset,
    );
  }

  private inSlotOrder(): Float64Array {
    const { denseSlots, levelSlots, tileWidth } = this;
    const size = this.design.width + 1;
    const matrix = new Float64Array(size * size);
    const copy = (
      slot: number,
      others: number[],
      count: number,
      sums: Float64Array,
      at: number,
    ): void => {
      for (let j = 0; j < count; j++) {
        matrix[slot * size + others[j]] = matrix[others[j] * size + slot] = sums[at + j];
      }
    };
    denseSlots.forEach((slot, i) => copy(slot, denseSlots, i + 1, this.denseSums, i * tileWidth));
    levelSlots.forEach((slot, i) => {
      const at = i * (tileWidth + levelSlots.length);
      copy(slot, denseSlots, denseSlots.length, this.levelSums, at);
      copy(slot, levelSlots, i + 1, this.levelSums, at + tileWidth);
    });
    return matrix;
  }
}
