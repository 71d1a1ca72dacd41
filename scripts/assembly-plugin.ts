import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rename } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Plugin } from 'vite';

const SUFFIX = '?wasm';
const CACHE = '.cache/assembly';
const OPTIONS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
];

async function compile(entry: string, output: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  await mkdir(dirname(output), { recursive: true });
  // Builds and tests may run side by side, and none of them must read half a file.
  const draft = `${output}.${process.pid}.wasm`;
  const { error, stderr } = await main([entry, '--outFile', draft, ...OPTIONS]);
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  await rename(draft, output);
}

/** `import code from './assembly/index.ts?wasm'` gives that AssemblyScript, compiled, in base64. */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return undefined;
      const entry = id.slice(0, -SUFFIX.length);
      const { version } = createRequire(import.meta.url)('assemblyscript/package.json');
      const hash = createHash('sha256').update([version, ...OPTIONS].join(' '));
      for (const name of (await readdir(dirname(entry))).sort()) {
        const file = join(dirname(entry), name);
        this.addWatchFile(file);
        hash.update(await readFile(file));
      }
      const output = join(CACHE, `${hash.digest('hex').slice(0, 16)}.wasm`);
      const code = await readFile(output).catch(async () => {
        await compile(entry, output);
        return readFile(output);
      });
      return `export default '${code.toString('base64')}';`;
    },
  };
}
