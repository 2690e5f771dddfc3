import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { expect, it } from 'vitest'
import { runNode } from '../container/helpers.js'

async function trace(plans, ...flags) {
  const program = fileURLToPath(new URL('./trace.js', import.meta.url))
  const options = { env: { ...process.env, SCOPEWIRE_PLANS: plans }, maxBuffer: 2 ** 28 }
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [...flags, program],
    options,
  )
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

it("can't be told from the general path, which takes over where generated code is forbidden", async () => {
  const general = await trace('off')
  const planned = await trace('eager')
  const forbidden = await trace('eager', '--disallow-code-generation-from-strings')
  expect([general.compiled, forbidden.compiled, planned.ran]).toEqual([0, 0, false])
  expect(planned.compiled).toBeGreaterThan(500)
  for (const { lines } of [planned, forbidden]) {
    const first = lines.findIndex((line, at) => line !== general.lines[at])
    expect([lines[first], lines.length]).toEqual([general.lines[first], general.lines.length])
  }
  const all = general.lines.join()
  for (const code of ['CYCLE', 'MISSING_KEY', 'ALREADY_USED', 'CAPTURED_DEPENDENCY', 'DISPOSED']) {
    expect(all).toContain(code)
  }
}, 120_000)

/** Gives the sizes of the sources that a program generates, with default options. */
async function generatedBy(program) {
  const prelude = `
    import { asFunction, createContainer } from '@scopewire/core'
    delete process.env.SCOPEWIRE_PLANS
    const sizes = []
    globalThis.Function = new Proxy(Function, {
      construct: (target, args) => sizes.push(args.at(-1).length) && new target(...args),
    })
    const root = createContainer()
    const link = (...keys) => asFunction((...deps) => deps).args(...keys).scoped()
    const serve = (key, times) => { while (times--) root.createScope().resolve(key) }`
  return JSON.parse(await runNode(`${prelude}\n${program}\nconsole.log(JSON.stringify(sizes))`))
}

it('generates nothing for a first request, and no more for a route that shares more services', async () => {
  const wiring = (shared) => `
    for (let at = 0; at < ${shared}; at++) root.register('s' + at, at ? link('s' + (at - 1)) : link())
    for (let at = 0; at < 50; at++) root.register('route' + at, link('s${shared - 1}'))
    const serveAll = (times) => { while (times--) for (let at = 0; at < 50; at++) serve('route' + at, 1) }`
  expect(await generatedBy(`${wiring(30)}\nserveAll(1)`)).toEqual([])
  for (const shared of [3, 30]) {
    const sizes = await generatedBy(`${wiring(shared)}\nserveAll(300)`)
    expect(sizes).toHaveLength(50 + shared)
    expect(Math.max(...sizes)).toBeLessThan(1000)
  }
})

it('writes what only one route uses into that route, and each service at most twice', async () => {
  const wiring = `
    for (let at = 0; at < 10; at++) root.register('s' + at, at ? link('s' + (at - 1)) : link())
    for (let at = 0; at < 50; at++) root.register('route' + at, link('s9'))`
  expect(await generatedBy(`${wiring}\nserve('route0', 300)`)).toHaveLength(1)
  const sizes = await generatedBy(
    `${wiring}\nfor (let at = 0; at < 50; at++) serve('route' + at, 300)`,
  )
  expect(sizes).toHaveLength(60)
  expect(sizes.filter((size) => size > 1000)).toHaveLength(1)
})

it('compiles ever more rarely for wiring that keeps changing', async () => {
  const sizes = await generatedBy(`
    root.register('service', link('flag'))
    for (let round = 0; round < 100; round++) {
      root.registerValue('flag', round)
      serve('service', 5000)
    }`)
  // After 100, 200, 400 and so on of the 500,000 builds.
  expect(sizes).toHaveLength(12)
})

it.each([
  ['browser', false],
  ['neutral', false],
  ['node', true],
])('a bundle for the platform %s generates code: %s', async (platform, generates) => {
  const stdin = { contents: "export * from '@scopewire/core'", resolveDir: import.meta.dirname }
  const options = { stdin, platform, bundle: true, write: false, mainFields: ['module', 'main'] }
  const { outputFiles } = await build({ ...options, format: 'esm' })
  expect(outputFiles[0].text.includes('new Function')).toBe(generates)
})
