// Writes the declarations of the package's API to out/types.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeSucceeds, ROOT } from './lib/commands.js';

if (!nodeSucceeds(['node_modules/typescript/bin/tsc', '-p', 'tsconfig.api.json'])) process.exit(1);
// Their imports have no extensions, which Node's resolution allows only outside ES modules.
writeFileSync(join(ROOT, 'out/types/package.json'), '{ "type": "commonjs" }\n');
