import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const folders = (...names) => names.map((name) => `**/${name}/**`);
const browserOnly = ['react', 'react-dom', 'react-dom/*', '@xyflow/*', 'recharts'];

function layer(files, patterns) {
  return {
    files: [files],
    ignores: ['**/*.test.*'],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

export default typescript.config(
  { ignores: ['out', 'dist', '.cache', 'test-results'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['**/*.test.*'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['src/renderer/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  layer('src/engine/**', [
    {
      group: ['electron', ...browserOnly, ...folders('main', 'renderer', 'host', 'cli')],
      message: 'The engine knows no window and no command line.',
    },
  ]),
  layer('src/engine/learn/**', [
    {
      group: ['electron', ...browserOnly, ...folders('nodes', 'pipeline', 'recipe', 'sql', 'host')],
      message: 'Numeric code knows no graph.',
    },
  ]),
  layer('src/{host,cli}/**', [
    {
      group: ['electron', ...browserOnly, ...folders('main', 'renderer')],
      message: 'This code also runs without Electron.',
    },
  ]),
  layer('src/main/**', [
    { group: [...browserOnly, ...folders('renderer', 'cli')], message: 'Use src/host.' },
  ]),
  layer('src/preload/**', [
    {
      group: ['node:*', ...folders('engine', 'main', 'host', 'renderer', 'cli')],
      allowTypeImports: true,
      message: 'The preload script is the bridge and nothing else.',
    },
  ]),
  layer('src/renderer/**', [
    {
      group: ['electron', 'node:*', ...folders('engine', 'main', 'host', 'cli')],
      allowTypeImports: true,
      message: 'The renderer imports only types from the other layers.',
    },
  ]),
);
