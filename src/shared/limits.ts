const GIB = 2 ** 30;

/** Every stated limit. Input past one is refused with the remedy; see docs/limits.md. */
export const LIMITS = {
  columns: 20_000,
  cellBytes: 2 ** 21,
  oneHotLevels: 10_000,
  vectorSlots: 50_000,
  formulaTerms: 20_000,
  componentSlots: 1_000,
  classes: 200,
  copiedCells: 500_000,
  copiedCharacters: 20_000_000,
  crosstabCells: 250_000,
  correlatedColumns: 500,
  plottedColumns: 24,
  pairedColumns: 8,
  groupedValues: 10_000,
  gridCandidates: 5_000,
  nodes: 1_000,
  recipeDepth: 250,
  pipelineBytes: 2 ** 24,
  modelBytes: 2 ** 28,
  expressionDepth: 200,
  expressionLength: 100_000,
  joinRows: 100_000_000,
  archiveBytes: 4 * GIB - 1,
  archiveEntries: 10_000,
} as const;
