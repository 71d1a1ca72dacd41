// AssemblyScript, compiled by scripts/assembly-plugin.ts. Every `usize` is an address in the
// caller's memory: these functions allocate nothing and keep nothing. See ../wasm.ts.

export { findBins } from './bins';
export { addGram } from './gram';
export { addPairs, addRows, listEntries, partitionRows, subtractPairs } from './histogram';
export { addToRows, sampleRows } from './rows';
export { addGains, clearPairs, fillModeBin, searchThresholds } from './splits';
export { addToClusters, findNearest } from './nearest';
export { addPairSums } from './pair-sums';
export { lookUp, multiplyTile, multiplyTileTransposed } from './tile';
