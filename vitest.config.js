import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{packages,examples}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    // Many tests only wait, for a server or a time limit, so two cores have room for three.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    testTimeout: 30_000,
    hookTimeout: 60_000,
    // Node loads the built packages itself, as it does for users.
    server: { deps: { external: [/\/(packages|compat)\/[^/]+\/dist\//] } },
  },
})
