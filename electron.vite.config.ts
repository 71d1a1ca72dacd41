import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import { assemblyScript } from './scripts/assembly-plugin.ts';

// The targets are those of Electron 33, the oldest runtime that the tests may use.
export default defineConfig({
  main: {
    plugins: [assemblyScript()],
    build: { target: 'node20', rolldownOptions: { external: [/^@duckdb\//, 'node-sqlite3-wasm'] } },
  },
  preload: {
    // A sandboxed preload script cannot be an ES module.
    build: { target: 'node20', rolldownOptions: { output: { format: 'cjs' } } },
  },
  renderer: {
    plugins: [react()],
    build: {
      target: 'chrome130',
      minify: true,
      chunkSizeWarningLimit: 2000,
      // React libraries' "use client" and the like mean nothing in this bundle.
      rolldownOptions: {
        onLog: (level, log, show) =>
          log.code === 'MODULE_LEVEL_DIRECTIVE' ? undefined : show(level, log),
      },
    },
  },
});
