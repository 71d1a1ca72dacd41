import { defineConfig } from 'vite';
import { assemblyScript } from './scripts/assembly-plugin.ts';

// The command line and the workers are bundled, so that they start quickly and need only DuckDB
// and SQLite, which load files of their own.
export default defineConfig({
  plugins: [assemblyScript()],
  logLevel: 'warn',
  ssr: {
    noExternal: true,
    external: ['@duckdb/node-api', '@duckdb/node-bindings', 'node-sqlite3-wasm'],
  },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'out/engine',
    rolldownOptions: {
      input: {
        api: 'src/api/index.ts',
        cli: 'src/cli/index.ts',
        worker: 'src/engine/service/worker.ts',
      },
      output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
});
