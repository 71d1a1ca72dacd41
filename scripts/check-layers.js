// Checks the imports under src, in the working folder, against scripts/lib/layers.js.
import { cruise } from 'dependency-cruiser';
import { findViolations } from './lib/layers.js';

const { output } = await cruise(['src'], {
  exclude: { path: '\\.test\\.tsx?$' },
  doNotFollow: { path: 'node_modules' },
  tsPreCompilationDeps: true,
  skipAnalysisNotInRules: true,
});
const modules = output.modules.filter(({ source }) => /^src\/.*\.[jt]sx?$/.test(source));
// dependency-cruiser silently skips TypeScript files if it does not support the installed version.
if (modules.length === 0) throw new Error('dependency-cruiser read no source files.');

const imports = modules.flatMap(({ source, dependencies }) =>
  dependencies.map(({ module, resolved, coreModule, dependencyTypes }) => ({
    from: source,
    to: resolved.startsWith('src/') ? resolved : module,
    isType: dependencyTypes.includes('type-only') || dependencyTypes.includes('type-import'),
    isNode: coreModule,
  })),
);
const violations = findViolations(
  modules.map(({ source }) => source),
  imports,
);
for (const violation of violations) console.error(violation);
process.exitCode = violations.length > 0 ? 1 : 0;
