import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Tests import the package as users do, so Node should load it and not Vite.
    server: { deps: { external: [/\/dist\/(esm|node)\//] } },
    include: ['test/**/*.test.js'],
    exclude: ['test/{browser,latex,toolchains}/**'],
    setupFiles: ['test/support/seed.js'],
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
