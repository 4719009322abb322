import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import ordinary, { SLOW_TESTS } from '../../vitest.config.js';

const { maxWorkers, testTimeout, hookTimeout } = ordinary.test;

/** The tests of `npm test` that use S3. Here MinIO takes the place of the mock. */
const S3_TESTS = [
  'test/storage/s3*.test.js',
  'test/browser/s3.test.js',
  'test/cli/convert.test.js',
  'test/text/places.test.js',
];

/** The tests of `npm test` that run more of their cases here. */
const LONG_TESTS = [
  'test/decode/inconsistent-metadata.test.js',
  'test/package/workerd.test.js',
  'test/scan/partial-reads.test.js',
  'test/text/fast-path.test.js',
  'test/tree/commit.test.js',
];

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['test/engines/**/*.test.js', ...S3_TESTS, ...LONG_TESTS, ...SLOW_TESTS],
    globalSetup: 'test/engines/support/setup.js',
    env: { HERRINGBONE_TEST_S3: 'minio', HERRINGBONE_TEST_LONG: '1' },
    maxWorkers,
    testTimeout,
    hookTimeout,
  },
});
