// Runs the model and the behaviour suites with compiled plans off, and on from the first use.
import { spawnSync } from 'node:child_process'

const SUITES = ['container', 'lifecycle', 'ambient'].map((name) => `packages/core/test/${name}`)
// A plan has to read its service's source, which is why one waits until the service is warm.
const EXCEPT_COLD_START = '^(?!reads no source)'

for (const mode of ['off', 'eager']) {
  console.log(`\nWith plans ${mode}:`)
  const { status } = spawnSync(
    process.execPath,
    [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--reporter=dot',
      '-t',
      EXCEPT_COLD_START,
      ...SUITES,
      'test/adapters',
      'test/hosts',
    ],
    { stdio: 'inherit', env: { ...process.env, SCOPEWIRE_PLANS: mode } },
  )
  if (status !== 0) process.exit(1)
}
