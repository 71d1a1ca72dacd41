import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, succeeds, Unavailable } from './commands.js';

const IS_WINDOWS = process.platform === 'win32';

/** The Python of a cached virtual environment that holds these pinned packages. */
export function pythonWith(packages) {
  const name = createHash('sha256').update(packages.join()).digest('hex').slice(0, 12);
  const folder = join(CACHE, `python-${name}`);
  const python = join(folder, IS_WINDOWS ? 'Scripts/python.exe' : 'bin/python');
  const ready = join(folder, 'ready');
  if (existsSync(ready) && existsSync(python)) return python;

  console.error(`Installing ${packages.join(', ')} in ${folder}…`);
  const create = (program) =>
    succeeds(program, ['-m', 'venv', '--clear', folder], { stdio: 'ignore' });
  if (!['python3', 'python', 'py'].some(create))
    throw new Unavailable('Install Python 3.10 or newer, with venv (Debian: python3-venv).');
  const install = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check'];
  if (!succeeds(python, [...install, ...packages]))
    throw new Unavailable(
      `pip could not install ${packages.join(', ')}. Check that you are online.`,
    );
  writeFileSync(ready, '');
  return python;
}
