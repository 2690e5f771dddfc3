// Random programs run twice: once as written, and once with their reads hidden from the source
// reader. Up to the first read that isn't ready without hints, nobody may be able to tell them apart.
import { runInThisContext } from 'node:vm'
import { asAsync, asFunction, asInput, asValue, createContainer } from '@scopewire/core'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { quietConsole } from './helpers.js'

const KEYS = ['a', 'b', 'c', 'd', 'e']
const key = fc.constantFrom(...KEYS)
const service = fc.record({
  kind: fc.constantFrom(
    ...'sync sync keeps keeps async async asyncKeeps fails input default value'.split(' '),
  ),
  lifetime: fc.constantFrom('scoped', 'scoped', 'singleton', 'transient'),
  /** Only of later keys, so that most programs get far. */
  needs: fc.subarray(KEYS, { maxLength: 2 }),
  reads: fc.subarray(KEYS),
  breaks: fc.constantFrom('nothing', 'nothing', 'nothing', 'commit', 'disposal'),
})
const verb = fc.constantFrom(
  ...'ask ask ask askTwo resolve read read supply supply replace start askRoot'.split(' '),
  ...'commit request'.split(' '),
)
const program = fc.record({
  services: fc.array(service, { minLength: KEYS.length, maxLength: KEYS.length }),
  steps: fc.array(fc.tuple(verb, key, key), { minLength: 8, maxLength: 8 }),
})

const factories = new Map()
function compiled(source) {
  if (!factories.has(source)) factories.set(source, runInThisContext(source))
  return factories.get(source)
}

function resolverOf({ kind, lifetime, needs, reads, breaks }, at, hinted, committed) {
  const used = needs.filter((name) => name > KEYS[at])
  const read = (name) =>
    `${name}: () => ${hinted ? `deps.${name}` : `Reflect.get(deps, '${name}')`}`
  const made = `({ key: '${KEYS[at]}', used: [${used}] })`
  const lazy = `({ key: '${KEYS[at]}', read: { ${reads.map(read)} } })`
  const sources = {
    sync: `({ ${used} }) => ${made}`,
    keeps: `(deps) => ${lazy}`,
    async: `async ({ ${used} }) => { await 0; return ${made} }`,
    asyncKeeps: `async (deps) => ${lazy}`,
    fails: `async ({ ${used} }) => { throw new Error('down') }`,
  }
  if (!sources[kind])
    return { input: asInput(), default: asInput().default('none'), value: asValue('root') }[kind]
  const as = sources[kind].startsWith('async') ? asAsync : asFunction
  const fail = (hook) => {
    if (breaks === hook) throw Object.assign(new Error(`${KEYS[at]}'s ${hook}`), { code: 'HOOK' })
  }
  const resolver = as(compiled(sources[kind]))
    [lifetime]()
    .disposer(async () => fail('disposal'))
  if (lifetime !== 'scoped') return resolver
  return resolver.committer((one) => fail('commit') ?? committed.push(one))
}

async function run({ services, steps }, hinted) {
  const committed = []
  const root = createContainer()
  for (const [at, one] of services.entries()) {
    root.register(KEYS[at], resolverOf(one, at, hinted, committed))
  }
  let scope = root.createScope()
  const scopes = [root, scope]
  const readers = []
  const ids = new Map()
  const show = (_name, value) => {
    if (!value?.key) return value
    if (ids.has(value)) return ids.get(value)
    ids.set(value, ids.size)
    if (value.read) readers.push(value.read)
    return { [value.key]: value.used ?? [] }
  }
  const verbs = {
    ask: (one) => scope.resolveAsync(one),
    askTwo: (one, two) => Promise.all([scope.resolveAsync(one), scope.resolveAsync(two)]),
    askRoot: (one) => root.resolveAsync(one),
    resolve: (one) => scope.resolve(one),
    read: (one) => readers.findLast((reader) => reader[one])?.[one](),
    supply: (one, two) => void scope.registerValue(one, `scope ${two}`),
    replace: (one, two) => void root.registerValue(one, `root ${two}`),
    start: () => root.start(),
    async request() {
      const ids = await verbs.commit()
      scope = root.createScope()
      scopes.push(scope)
      return ids
    },
    async dispose() {
      const errors = []
      for (const each of scopes.reverse())
        await each.dispose().catch((all) => errors.push(...all.errors))
      return errors.map(({ message }) => message).sort()
    },
    async commit() {
      await scope.commit()
      // What an unread provider was given commits too, since the provider may have worked with it.
      return committed
        .splice(0)
        .filter((one) => ids.has(one))
        .map((one) => ids.get(one))
        .sort()
    },
  }
  const seen = []
  for (const [name, ...keys] of [...steps, ['commit'], ['dispose']]) {
    try {
      seen.push(JSON.stringify(await verbs[name](...keys), show) ?? 'done')
    } catch (error) {
      if (error.code === 'HOOK') seen.push('not committed')
      // A refused registration changes nothing, so the program can go on.
      if (!error.code?.startsWith('ALREADY_')) break
      seen.push('refused')
    }
  }
  return seen
}

it('hints change nothing that works without them, and no registration that is refused', async () => {
  quietConsole()
  const check = async (one) => {
    const without = await run(one, false)
    expect((await run(one, true)).slice(0, without.length)).toEqual(without)
  }
  const numRuns = Number(process.env.RUNS ?? 4000)
  await fc.assert(fc.asyncProperty(program, check), {
    seed: Number(process.env.SEED ?? 1),
    numRuns,
  })
}, 120_000)
