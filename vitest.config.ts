import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assembly-plugin.ts';

export default defineConfig({
  plugins: [assemblyScript()],
  test: {
    include: ['src/**/*.test.{ts,tsx}', 'test/**/*.test.ts'],
    exclude: ['test/spark/**', 'test/databases/**'],
    isolate: false,
    // The HTML report embeds style sheets as text.
    css: { include: [/\?raw$/] },
    testTimeout: 60_000,
  },
});
