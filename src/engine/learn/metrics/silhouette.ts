import type { Design } from '../../table/design';

export interface ClusterQuality {
  rows: number;
  /** Null for an empty cluster, and where there is no other cluster to compare with. */
  silhouette: number | null;
}

export interface Silhouette {
  overall: number | null;
  /** Of the rows' own silhouettes, with n − 1. */
  variance: number | null;
  clusters: ClusterQuality[];
}

function computeCentroids(design: Design, assigned: Float64Array, sizes: number[]): Float64Array[] {
  const centroids = sizes.map(() => new Float64Array(design.width));
  for (const { slot, values } of design.numbers) {
    for (let row = 0; row < design.rows; row++) centroids[assigned[row]][slot] += values[row];
  }
  for (const { codes, slotOfCode } of design.groups) {
    for (let row = 0; row < design.rows; row++) {
      const slot = slotOfCode[codes[row]];
      if (slot >= 0) centroids[assigned[row]][slot] += design.on[slot] - design.off[slot];
    }
  }
  return centroids.map((sums, k) => sums.map((sum, slot) => sum / sizes[k] + design.off[slot]));
}

function squaredDistances(design: Design, centroid: Float64Array): Float64Array {
  const distances = new Float64Array(design.rows);
  for (const { slot, values } of design.numbers) {
    for (let row = 0; row < design.rows; row++) {
      distances[row] += (values[row] - centroid[slot]) ** 2;
    }
  }
  const gap = (value: Float64Array, slot: number): number =>
    slot < 0 ? 0 : (value[slot] - centroid[slot]) ** 2;
  for (const { codes, slotOfCode } of design.groups) {
    const allOff = slotOfCode.reduce((sum, slot) => sum + gap(design.off, slot), 0);
    const byCode = Float64Array.from(
      slotOfCode,
      (slot) => allOff - gap(design.off, slot) + gap(design.on, slot),
    );
    for (let row = 0; row < design.rows; row++) distances[row] += byCode[codes[row]];
  }
  return distances;
}

/**
 * MLlib's silhouette, on squared Euclidean distances. A row's mean distance to a cluster is its
 * distance to the centroid plus the cluster's own scatter, so no pair of rows is ever compared.
 */
export function computeSilhouette(design: Design, assigned: Float64Array): Silhouette {
  const count = assigned.reduce((max, cluster) => Math.max(max, cluster), -1) + 1;
  const sizes = new Array<number>(count).fill(0);
  for (const cluster of assigned) sizes[cluster]++;
  if (sizes.filter((size) => size > 0).length < 2) {
    return {
      overall: null,
      variance: null,
      clusters: sizes.map((rows) => ({ rows, silhouette: null })),
    };
  }

  const own = new Float64Array(design.rows);
  const nearest = new Float64Array(design.rows).fill(Infinity);
  computeCentroids(design, assigned, sizes).forEach((centroid, k) => {
    if (sizes[k] === 0) return;
    const distances = squaredDistances(design, centroid);
    let scatter = 0;
    for (let row = 0; row < design.rows; row++) {
      if (assigned[row] === k) scatter += distances[row] / sizes[k];
    }
    for (let row = 0; row < design.rows; row++) {
      const mean = distances[row] + scatter;
      if (assigned[row] === k) own[row] = (mean * sizes[k]) / (sizes[k] - 1);
      else nearest[row] = Math.min(nearest[row], mean);
    }
  });

  const sums = new Array<number>(count).fill(0);
  let squares = 0;
  for (let row = 0; row < design.rows; row++) {
    if (sizes[assigned[row]] === 1 || own[row] === nearest[row]) continue;
    const silhouette = (nearest[row] - own[row]) / Math.max(own[row], nearest[row]);
    sums[assigned[row]] += silhouette;
    squares += silhouette * silhouette;
  }
  const overall = sums.reduce((total, sum) => total + sum, 0) / design.rows;
  return {
    overall,
    variance: Math.max(0, squares - design.rows * overall ** 2) / (design.rows - 1),
    clusters: sizes.map((rows, k) => ({ rows, silhouette: rows > 0 ? sums[k] / rows : null })),
  };
}
