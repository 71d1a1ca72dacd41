// AssemblyScript, compiled by scripts/assembly-plugin.ts. Every `usize` is an address in the
// caller's memory. The text that these functions read ends in a line feed. See ../wasm.ts.

export {
  cellEnd,
  cellStart,
  fault,
  isRowEnd,
  lines,
  readCell,
  setDialect,
  tidyCell,
} from './cells';
export { formatRows } from './format';
export { hasDecimals, parseNumbers } from './numbers';
export { cutBlock, faultCount, isBlankRow, normalizeLineEnds, rowCount, splitRows } from './rows';
export { internTexts } from './texts';
