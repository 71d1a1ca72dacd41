import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assembly-plugin.ts';

// One worker compares the engines in a single session while the other starts clusters.
export default defineConfig({
  plugins: [assemblyScript()],
  test: {
    include: ['test/spark/*.test.ts'],
    isolate: false,
    maxWorkers: 2,
    testTimeout: 900_000,
    hookTimeout: 300_000,
  },
});
