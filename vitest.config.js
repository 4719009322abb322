import { configDefaults, defineConfig } from 'vitest/config';

/** The slowest files run with the engine tests, and in `npm test` only with HERRINGBONE_TEST_LONG. */
export const SLOW_TESTS = ['test/fuzz/mutations.test.js', 'test/limits/values.test.js', 'test/tree/processes.test.js'];

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    exclude: [...configDefaults.exclude, 'test/engines/**', ...(process.env.HERRINGBONE_TEST_LONG ? [] : SLOW_TESTS)],
    // Many tests wait for processes and servers, so no core is kept spare.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
