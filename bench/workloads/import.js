// Loading the container and its adapter in a new process, which has loaded the framework already.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'

const PACKAGES = {
  scopewire: (/** @type {string} */ framework) => ['@scopewire/core', `@scopewire/${framework}`],
  awilix: (/** @type {string} */ framework) => ['awilix', `awilix-${framework}`],
}

/** @type {import('./index.js').Workload} */
export async function importTime({ contenderId, variant }) {
  const { framework = 'express', commonJs = false } = variant
  const [core, adapter] = PACKAGES[contenderId](framework)
  const load = commonJs ? 'require' : 'await import'
  const program = `(async () => {
    ${load}('${framework}')
    const start = process.hrtime.bigint()
    const { createContainer } = ${load}('${core}')
    const { scopePerRequest } = ${load}('${adapter}')
    const ns = Number(process.hrtime.bigint() - start)
    console.log(JSON.stringify({ ns, made: typeof scopePerRequest(createContainer()) }))
  })()`

  return async () => {
    const options = { cwd: import.meta.dirname }
    const { ns, made } = JSON.parse(
      String(execFileSync(process.execPath, ['-e', program], options)),
    )
    assert.equal(made, 'function')
    return { total: ns, count: 1 }
  }
}
