// `npm run bench`: builds, installs the peers in a private Python environment, and compares.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, succeeds } from '../scripts/lib/commands.js';
import { pythonWith } from '../scripts/lib/python.js';
import { installAndBuild } from '../scripts/lib/set-up.js';
import { playwrightWithElectron } from '../scripts/lib/suites.js';

installAndBuild();
const peers = readFileSync(join(ROOT, 'bench/requirements.txt'), 'utf8').trim().split('\n');
const python = process.env.KINDLING_BENCH_PYTHON ?? pythonWith(peers);
const env = { ...process.env, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: '127.0.0.1' };
const options = process.argv.slice(2);
const hasCompared = succeeds(python, ['bench/compare.py', ...options], { env });
// The window's timings use the loan pipeline that the comparison writes.
const wantsApp = hasCompared && (!options.includes('--only') || options.includes('loans'));
const { failed } = wantsApp ? await playwrightWithElectron('bench', []) : {};
process.exitCode = hasCompared && !failed ? 0 : 1;
