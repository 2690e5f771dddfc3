// Runs seeded apps, and prints all that they could observe: instances, order, errors and paths.
// The trace must be the same with plans and without.
import { runInThisContext } from 'node:vm'
import {
  aliasTo,
  asAsync,
  asClass,
  asFunction,
  asInput,
  asValue,
  createContainer,
} from '@scopewire/core'
import fc from 'fast-check'

const KEYS = [
  ...['user', '__proto__', 'it\'s "quoted"\\', 'line\nbreak\u2028', '0', 'constructor'],
  ...['*/ `+(globalThis.ran = true)+`', '"]: globalThis.ran = true, ["', 'scope', 'c0'],
]

let compiled = 0
globalThis.Function = new Proxy(Function, {
  construct(target, args) {
    const made = new target(...args)
    compiled++
    return made
  },
})

const rank = fc.nat(KEYS.length - 1)
const often = (usual, ...others) =>
  fc.oneof({ weight: 8, arbitrary: fc.constant(usual) }, fc.constantFrom(...others))
const service = fc.record({
  kind: fc.constantFrom(
    ...'class class class function function args alias opaque'.split(' '),
    'other',
  ),
  other: fc.constantFrom('value', 'input', 'default', 'async', 'absent'),
  lifetime: fc.constantFrom('scoped', 'scoped', 'scoped', 'transient', 'singleton'),
  picks: fc.array(
    fc.record({ rank, optional: often(false, true), upward: often(false, false, true) }),
    { maxLength: 3 },
  ),
  hook: fc.constantFrom('none', 'disposer', 'committer'),
  mischief: often('none', 'throw', 'supply', 'replace', 'resolve', 'dispose', 'elsewhere'),
  target: rank,
})
const step = fc.record({
  verb: fc.constantFrom(
    ...'resolve resolve resolve cradle resolveAsync supply supply register'.split(' '),
    ...'request request tenant replace fromRoot restore'.split(' '),
  ),
  rank,
  service,
})
const app = fc.record({
  services: fc.array(service, { minLength: KEYS.length, maxLength: KEYS.length }),
  steps: fc.array(step, { minLength: 10, maxLength: 30 }),
})

async function run({ services, steps }, log) {
  let lastId = 0
  const root = createContainer()
  let scope = root.createScope()
  const attempt = async (what, action) => {
    try {
      log(what, await action())
    } catch ({ code, message, path, resolutionPath }) {
      log(what, { code, message, path, resolutionPath })
    }
  }

  /** Runs plans again, for another scope, while they are in the middle of this one. */
  let isElsewhere = false
  function resolveElsewhere(key) {
    isElsewhere = true
    try {
      return root.createScope().registerValue({ user: 'another' }).resolve(key)
    } catch ({ code, path }) {
      return { code, path }
    } finally {
      isElsewhere = false
    }
  }

  function resolverOf({ kind, other, lifetime, picks, hook, mischief, target }, at) {
    const ranked = picks.map((pick) => [
      pick.upward ? pick.rank : pick.rank % (at || 1),
      pick.optional,
    ])
    const deps = [...new Map(ranked.filter(([to]) => to !== at))].map(([to, optional]) => [
      KEYS[to],
      optional,
    ])
    const keys = deps.map(([key]) => key)
    const make = (values) => {
      if (mischief === 'throw') throw new Error('Thrown')
      if (mischief === 'supply') scope.registerValue(KEYS[target], 'in mid-build')
      if (mischief === 'replace') root.registerValue(KEYS[target], 'in mid-build')
      if (mischief === 'resolve') values.push(scope.resolve(KEYS[target]))
      if (mischief === 'dispose' && target < 3) scope.dispose()
      if (mischief === 'elsewhere' && !isElsewhere) values.push(resolveElsewhere(KEYS[target]))
      log('built', at, values)
      return `#${++lastId}`
    }
    const pattern = deps.map(
      ([key, optional], n) => `${JSON.stringify(key)}: d${n}${optional ? ' = "default"' : ''}`,
    )
    const values = `[${keys.map((_, n) => `d${n}`)}]`
    const written = (source) => runInThisContext(`(make) => ${source}`)(make)
    const factory = () => written(`({ ${pattern} }) => make(${values})`)
    const builders = {
      class: () =>
        asClass(written(`class { constructor({ ${pattern} }) { this.id = make(${values}) } }`)),
      function: () => asFunction(factory()),
      async: () => asAsync(factory()),
      opaque: () => asFunction((cradle) => make(keys.map((key) => cradle[key]))),
      args: () =>
        asFunction((...given) => make(given))
          .args(...keys, ...keys.slice(0, 1))
          .optional(...deps.filter(([, optional]) => optional).map(([key]) => key)),
    }
    const chosen = at === 0 ? 'input' : kind === 'other' ? other : kind
    if (chosen === 'alias') return aliasTo(keys[0] ?? 'user')
    if (!builders[chosen])
      return { value: asValue(at), input: asInput(), default: asInput().default(at) }[chosen]
    const resolver = builders[chosen]()[lifetime]()
    if (hook === 'none' || (hook === 'committer' && lifetime === 'singleton')) return resolver
    return resolver[hook]((value, outcome) => log(hook, value, outcome))
  }

  const register = (container, spec, at) => {
    const resolver = resolverOf(spec, at)
    if (resolver) container.register(KEYS[at], resolver)
  }
  const open = async (parent) => {
    await scope.commit().catch(() => {})
    if (parent === root) await scope.dispose()
    scope = parent.createScope().registerValue({ user: `user ${++lastId}` })
  }
  for (const [at, spec] of services.entries()) register(root, spec, at)
  root.save()
  await open(root)
  for (const { verb, rank, service } of steps) {
    const key = KEYS[rank]
    const verbs = {
      cradle: () => scope.cradle[key],
      supply: () => void scope.registerValue(key, ++lastId),
      register: () => register(scope, service, rank),
      replace: () => register(root, service, rank),
      request: () => open(root),
      tenant: () => open(scope),
      fromRoot: () => root.resolve(key),
      restore: () => root.restore(),
    }
    await attempt(verb, verbs[verb] ?? (() => scope[verb](key)))
  }
  await scope.dispose()
  await root.dispose()
}

const lines = []
const sample = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 250) }
/** Chance rarely has a dependency change the one that its consumer reads next. */
const meddling = ['supply', 'replace', 'dispose'].flatMap((mischief) =>
  ['scoped', 'singleton', 'transient'].flatMap((lifetime) =>
    ['class', 'args'].map((kind) => {
      const plain = { kind, lifetime: 'scoped', picks: [], hook: 'none', mischief: 'none' }
      const consumer = { ...plain, picks: [{ rank: 1 }, { rank: 2 }] }
      return {
        services: [plain, { ...plain, mischief, target: 2 }, { ...plain, lifetime }, consumer],
        steps: [{ verb: 'resolve', rank: 2 }, { verb: 'request' }, { verb: 'resolve', rank: 3 }],
      }
    }),
  ),
)
/** The same apps with longer chains of scoped services, asked for from the top, as routes are. */
const routed = fc.sample(app, sample).map(({ services, steps }) => ({
  services: services.map((one, at) => ({
    ...one,
    lifetime: one.lifetime === 'singleton' && at > 2 ? 'scoped' : one.lifetime,
    picks: [...one.picks, { rank: at - 1 }].filter(({ rank }) => rank >= 0),
  })),
  steps: steps.flatMap((one) => [
    { verb: 'resolve', rank: 9 - (one.rank % 3) },
    one,
    { verb: 'request' },
  ]),
}))
for (const [at, one] of [...meddling, ...fc.sample(app, sample), ...routed].entries()) {
  await run(one, (...parts) => lines.push(JSON.stringify([at, ...parts])))
}
console.log(JSON.stringify({ compiled, ran: globalThis.ran === true, lines }))
