// `hints` and `exact` show in no public result, so these tests ask the reader itself.
import { asAsync, asClass, asFunction } from '@scopewire/core'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { dependenciesOf } from '../../src/resolvers/dependencies.js'
import { keysByParser } from './by-parser.js'
import { compilers, evaluate } from './compilers.js'
import { consumers, keepers } from './consumers.js'

const options = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) }

let events = []
const note = Object.assign((what) => void (typeof what === 'string' && events.push(what)), {
  stub: new Proxy({}, { get: () => ({}) }),
})

/** Keys read as undefined where the pattern allows it, so that defaults run too. */
function read(key, source) {
  events.push({ key })
  if (!source.includes(`${key}: {`) && !source.includes('.inner')) return undefined
  return {
    get inner() {
      return void events.push('inner')
    },
  }
}

async function eventsOf({ kind, source, target }, given) {
  events = []
  const cradle = given ? given() : new Proxy({}, { get: (_target, key) => read(key, source) })
  const instance = await (kind === 'class' ? new target(cradle) : target(cradle))
  await instance?.later?.()
  return events
}

const keysIn = (list) => [...new Set(list.flatMap((event) => event.key ?? []))]

function samples(arbitrary, compile, numRuns = options.numRuns) {
  const list = fc.sample(arbitrary, { ...options, numRuns })
  const sources = list.map(({ source }) => source)
  return evaluate(compile, sources, note).map((target, at) => ({
    ...list[at],
    target,
    reading: dependenciesOf(list[at].kind === 'class' ? asClass(target) : asAsync(target)),
  }))
}

describe.each(Object.entries(compilers))('after %s', (name, compile) => {
  it('what is called checked reads exactly those keys, and what is exact takes a plain object', async () => {
    const all = samples(consumers, compile)
    const checked = all.filter(({ reading }) => !reading.opaque)
    const exact = all.filter(({ reading }) => reading.exact)
    expect(exact.length).toBeGreaterThan(all.length / 10)
    expect(checked.length).toBeGreaterThan(exact.length)
    expect(checked.length).toBeLessThan(all.length)

    for (const sample of checked) {
      const keys = [...sample.reading.keys.keys()]
      expect(keys, sample.source).toEqual(keysByParser(sample.target))
      expect(keys, sample.source).toEqual(keysIn(await eventsOf(sample)))
    }
    for (const sample of exact) {
      const { reading, source } = sample
      const plain = () =>
        Object.fromEntries([...reading.keys.keys()].map((key) => [key, read(key, source)]))
      expect(await eventsOf(sample, plain), source).toEqual(await eventsOf(sample))
    }
    // A minifier may reuse a rest parameter's name, which the reader takes for a use of it.
    if (name.includes('minified')) return
    for (const { reading, target, source } of all) {
      expect(reading.opaque, source).toBe(keysByParser(target) === undefined)
    }
  })

  it('the hints of a consumer that keeps the cradle are the keys that it reads', async () => {
    for (const sample of samples(keepers, compile, options.numRuns / 3)) {
      const { opaque, keys, hints, exact } = sample.reading
      expect({ opaque, exact, keys: keys.size, hints: [...hints].sort() }, sample.source).toEqual({
        opaque: true,
        exact: false,
        keys: 0,
        hints: keysIn(await eventsOf(sample)).sort(),
      })
    }
  })
})

const resolverOf = (source) => {
  const [target] = evaluate(String, [source])
  return source.startsWith('class') ? asClass(target) : asFunction(target)
}

it.each([
  '() => 1',
  "({ a, b: c, d = 1, e = null, f = 'x y', g = note, h = !0, i = {} } = {}) => a",
  'class { map = new Map() }',
  'class { a; #b = 1; c = "x"\n d = void 0\n static e = note(); constructor({ db }) {} f = [] }',
  'class extends (class { constructor({ db }) {} }) { made = note() }',
  'class extends (class { made = note() }) { constructor({ db }) { super() } }',
  'class extends (class { constructor({ db }) {} }) { constructor(...a) { super(...a); note() } }',
])('%s is exact', (source) => {
  expect(dependenciesOf(resolverOf(source)).exact).toBe(true)
})

it.each([
  '({ a, ...rest }) => a',
  '({ a, a: b }) => a',
  '({ a: [b] }) => b',
  '({ a = note.stub }) => a',
  '({ a = note`x` }) => a',
  '({ __proto__: a }) => a',
  'async ({ a }) => a',
  "function ({ a }) { return eval('arguments') }",
  'class { constructor({ db }) {} a = 1\n in note }',
  'class { constructor({ db }) {} a = "x"\n [note()] }',
  'class { static a = note.static\n b = note(); constructor({ db }) {} }',
  'class extends Map {}',
])('%s is not exact', (source) => {
  expect(dependenciesOf(resolverOf(source)).exact).toBe(false)
})

it('takes no resolver with dependency modifiers for exact', () => {
  const plain = asFunction(({ a }) => a)
  const modified = [plain.needs('b'), plain.args('a'), plain.inject(() => ({})), plain.init(note)]
  expect(modified.map((resolver) => dependenciesOf(resolver).exact)).not.toContain(true)
  expect(dependenciesOf(plain.scoped().disposer(note)).exact).toBe(true)
})

it.each(['tsc for ES2016', 'SWC for ES2016', 'esbuild for ES2016'])(
  'finds hints in the parameter that %s moves out of an async function',
  (name) => {
    const sources = ['async function ({ db, tx }) {}', 'async (deps) => deps.db + deps.tx']
    for (const target of evaluate(compilers[name], sources)) {
      expect([...dependenciesOf(asAsync(target)).hints]).toEqual(['db', 'tx'])
    }
  },
)
