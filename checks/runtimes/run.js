// Runs the whole suite on each Node, and a scenario for core on the other runtimes.
// Usage: node checks/runtimes/run.js [runtime...]
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { check, chosenFrom } from '../command.js'
import { runtimes } from './runtimes.js'

for (const name of chosenFrom(runtimes)) {
  const folder = mkdtempSync(join(tmpdir(), `scopewire-${name}-`))
  await check(name, () => runtimes[name](folder))
  rmSync(folder, { recursive: true, maxRetries: 5 })
}
