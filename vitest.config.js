import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{packages,examples}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    testTimeout: 30_000,
    hookTimeout: 60_000,
    // Node loads the built packages itself, as it does for users.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
})
