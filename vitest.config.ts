import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assembly-plugin.ts';

export default defineConfig({
  plugins: [assemblyScript()],
  test: {
    include: ['src/**/*.test.{ts,tsx}', 'test/**/*.test.ts'],
    exclude: ['test/spark/**'],
    isolate: false,
    testTimeout: 60_000,
  },
});
