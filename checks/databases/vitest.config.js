import { defineConfig } from 'vitest/config'
import main from '../../vitest.config.js'

export default defineConfig({
  test: {
    include: ['test/*.test.js'],
    // The tests mostly wait for their servers.
    maxWorkers: 2,
    testTimeout: 30_000,
    hookTimeout: 60_000,
    // Libraries print the failures that the tests cause.
    silent: 'passed-only',
    expect: { poll: { timeout: 15_000, interval: 10 } },
    server: main.test.server,
  },
})
