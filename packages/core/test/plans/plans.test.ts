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
    let now = 0
    Date.now = () => now
    const sizes = []
    globalThis.Function = new Proxy(Function, {
      construct: (target, args) => sizes.push(args.at(-1).length) && new target(...args),
    })
    const root = createContainer()
    const link = (...keys) => asFunction((...deps) => deps).args(...keys).scoped()
    const serve = (key, times) => { while (times--) root.createScope().resolve(key) }`
  return JSON.parse(await runNode(`${prelude}\n${program}\nconsole.log(JSON.stringify(sizes))`))
}

it('generates nothing for a first request, and each service once however many routes share it', async () => {
  const wiring = `
    for (let at = 0; at < 30; at++) root.register('s' + at, at ? link('s' + (at - 1)) : link())
    for (let at = 0; at < 50; at++) root.register('route' + at, link('s29'))
    const serveAll = (times) => { for (let at = 0; at < 50; at++) serve('route' + at, times) }`
  expect(await generatedBy(`${wiring}\nserveAll(1)`)).toEqual([])
  const sizes = await generatedBy(`${wiring}\nserveAll(3000)`)
  expect(sizes).toHaveLength(80)
  expect(Math.max(...sizes)).toBeLessThan(1500)
})

it('generates code only for a service that is built 10,000 times a second', async () => {
  const sizesAt = (perMs) =>
    generatedBy(`
      root.register('service', link())
      for (; now < 1000; now++) serve('service', ${perMs})`)
  expect(await sizesAt(9)).toHaveLength(0)
  expect(await sizesAt(11)).toHaveLength(1)
})

it('compiles ever more rarely for wiring that keeps changing', async () => {
  const sizes = await generatedBy(`
    root.register('service', link('flag'))
    for (let round = 0; round < 100; round++) {
      root.registerValue('flag', round)
      serve('service', 5000)
    }`)
  // After 1,000, 2,000, 4,000 and so on of the 500,000 builds.
  expect(sizes).toHaveLength(8)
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
