import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.mjs';

export default defineConfig({
  test: {
    ...base.test,
    include: ['test/browser/**/*.test.js'],
    exclude: [],
    // Each file starts a browser, whose workers want every core.
    fileParallelism: false,
    expect: { poll: { timeout: 20_000 } },
  },
});
