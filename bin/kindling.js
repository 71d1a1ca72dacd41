#!/usr/bin/env node
import { existsSync } from 'node:fs';

const program = new URL('../out/engine/cli.js', import.meta.url);
if (existsSync(program)) {
  await import(program.href);
} else {
  console.error('Kindling is not built yet. Run "npm install" and "npm run build" in its folder.');
  process.exitCode = 1;
}
