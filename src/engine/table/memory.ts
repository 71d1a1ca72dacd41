import { totalmem } from 'node:os';

const GIB = 2 ** 30;

function getMemoryBudget(): number {
  const chosen = Number(process.env.KINDLING_MEMORY_MB);
  if (chosen > 0) return chosen * 2 ** 20;
  // Electron caps all array buffers together near 8 GiB, and a fit needs room beside its table.
  const ceiling = process.versions.electron ? 3 * GIB : 16 * GIB;
  return Math.min(ceiling, Math.floor(totalmem() * 0.4));
}

/** The limit on one table. It depends on the computer, unlike those in `LIMITS`. */
export const MAX_TABLE_BYTES = getMemoryBudget();
