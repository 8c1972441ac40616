import { defineConfig } from 'vitest/config';

const SLOW_FILES = 'test/**/*.slow.test.ts';
// These two run alone, since a mock of a module reaches every test that shares its worker.
const QUICK_MOCKING = 'test/engines/failure.test.ts';
const SLOW_MOCKING = 'test/flow/read-back.slow.test.ts';

const project = (name, options) => ({ extends: true, test: { name, ...options } });

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    isolate: false,
    maxWorkers: 2,
    projects: [
      project('quick', { include: ['test/**/*.test.ts'], exclude: [SLOW_FILES, QUICK_MOCKING] }),
      project('quick-mocking', { include: [QUICK_MOCKING], isolate: true }),
      project('slow', { include: [SLOW_FILES], exclude: [SLOW_MOCKING] }),
      project('slow-mocking', { include: [SLOW_MOCKING], isolate: true }),
    ],
  },
});
