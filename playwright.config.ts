import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'e2e',
  // Windows share one display and one clipboard.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [
    {
      name: 'desktop',
      testIgnore: [
        'serve*.spec.ts',
        'install/**',
        'spark/**',
        'e2e/databases/**',
        'screenshots/**',
      ],
    },
    { name: 'browser', testMatch: 'serve*.spec.ts' },
    { name: 'spark', testDir: 'e2e/spark', timeout: 900_000 },
    { name: 'databases', testDir: 'e2e/databases' },
    {
      name: 'screenshots',
      testDir: 'e2e/screenshots',
      timeout: 900_000,
      expect: { timeout: 300_000 },
    },
    { name: 'bench', testDir: 'bench' },
    { name: 'install', testDir: 'e2e/install', timeout: 400_000 },
  ],
});
