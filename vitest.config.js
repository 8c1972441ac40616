import { defineConfig } from 'vitest/config';

const SLOW_FILES = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    isolate: false,
    maxWorkers: 2,
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [SLOW_FILES] } },
      { extends: true, test: { name: 'slow', include: [SLOW_FILES] } },
    ],
  },
});
