import type { Boundary } from '../../engine/inspect/boundary';
import type { PlotSpec, Range, Series, Tile } from '../spec';

const SHADES = [0.09, 0.14, 0.19, 0.24];

function buildTiles({ x, y, width, predicted, confidence }: Boundary): Tile[] {
  const height = predicted.length / width;
  const along = ([from, to]: Range, share: number): number => from + share * (to - from);
  const tiles: Tile[] = [];
  predicted.forEach((color, cell) => {
    const [column, row] = [cell % width, Math.floor(cell / width)];
    const shade = Math.floor((2 * confidence[cell] - 1) * SHADES.length);
    const opacity = SHADES[Math.max(0, Math.min(SHADES.length - 1, shade))];
    const right = along(x.range, (column + 1) / width);
    const last = tiles[tiles.length - 1];
    if (column > 0 && last.color === color && last.opacity === opacity) {
      last.x[1] = right;
      return;
    }
    tiles.push({
      x: [along(x.range, column / width), right],
      y: [along(y.range, row / height), along(y.range, (row + 1) / height)],
      color,
      opacity,
    });
  });
  return tiles;
}

export function boundaryChart(boundary: Boundary): PlotSpec {
  const { x, y, classes, sample, holdsOthers } = boundary;
  const series = classes.map((name, color): Series => ({
    name,
    mark: 'dots',
    color,
    points: sample.filter((row) => row[2] === color).map((row) => ({ x: row[0], y: row[1] })),
  }));
  return {
    kind: 'plot',
    title: 'Decision boundary',
    note: holdsOthers ? 'Other features are held at their mean or mode' : undefined,
    x: { label: x.name, domain: x.range },
    y: { label: y.name, domain: y.range },
    series,
    tiles: buildTiles(boundary),
  };
}
