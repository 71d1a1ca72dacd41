import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assembly-plugin.ts';

// `npm run test:databases` starts the servers that these tests need.
export default defineConfig({
  plugins: [assemblyScript()],
  test: {
    include: ['test/databases/*.test.ts'],
    isolate: false,
    maxWorkers: 2,
    testTimeout: 300_000,
    hookTimeout: 60_000,
  },
});
