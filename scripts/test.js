// `node scripts/test.js [SUITE...] [ARGUMENTS FOR THE RUNNER]`. No suite means all but the slow ones.
import { Unavailable } from './lib/commands.js';
import { installAndBuild } from './lib/set-up.js';
import { SUITES } from './lib/suites.js';

const SLOW = ['install', 'spark', 'spark-app', 'databases', 'databases-app', 'screenshots'];
const isSuite = (word) => Object.hasOwn(SUITES, word);
const named = process.argv.slice(2).filter(isSuite);
const args = process.argv.slice(2).filter((word) => !isSuite(word));
const names = named.length > 0 ? named : Object.keys(SUITES).filter((name) => !SLOW.includes(name));

async function runSuite(name) {
  console.log(`\n== ${name}`);
  try {
    return await SUITES[name](args);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    const outcome = process.env.CI ? 'failed' : 'skipped';
    return { [outcome]: 1, remedy: error.message };
  }
}

installAndBuild();
const total = { passed: 0, failed: 0, skipped: 0 };
const lines = [];
for (const name of names) {
  const started = Date.now();
  const result = await runSuite(name);
  for (const key of Object.keys(total)) total[key] += result[key] ?? 0;
  const verdict = result.failed ? 'FAILED' : result.remedy ? 'skipped' : 'ok';
  const detail = result.remedy ?? `${Math.round((Date.now() - started) / 1000)} s`;
  lines.push(`${name.padEnd(15)}${verdict.padEnd(9)}${detail}`);
}

const skipped = total.skipped > 0 ? `, ${total.skipped} skipped` : '';
console.log(`\n${lines.join('\n')}\n\n${total.passed} passed, ${total.failed} failed${skipped}`);
process.exitCode = total.failed > 0 ? 1 : 0;
