// The documented API, case by case, where random containers don't reach.
const { inspect } = require('node:util')
const awilix = require('awilix')
const utils = require('awilix/lib/utils')
const { attempt, printCases } = require('../transcript.cjs')

const { aliasTo, asClass, asFunction, asValue, createContainer, RESOLVER } = awilix
const each = (list, action) => list.map((item) => attempt(() => action(item)))
const fromSource = (source) => new Function(`return ${source}`)()
const optionsOf = (resolver) => Object.entries(resolver).filter(([, v]) => typeof v !== 'function')
const withValues = (options) => createContainer(options).register({ a: asValue(1), b: asValue(2) })
const tick = () => new Promise(setImmediate)

printCases({
  exports: () =>
    Object.keys(awilix)
      .filter((name) => name !== '__esModule')
      .sort(),
  constants: () => [awilix.Lifetime, awilix.InjectionMode, awilix.DisposalMode],
  options: () => [createContainer().options, createContainer({ mine: 1 }).createScope().options],
  logging() {
    const root = withValues()
    const { cradle } = root.createScope()
    return [inspect(root), root.createScope().inspect(), inspect(cradle), JSON.stringify(cradle)]
  },
  'bound methods': () =>
    each([withValues(), withValues().createScope()], (container) => {
      const { register, resolve, build, createScope, hasRegistration, getRegistration } = container
      const chained = register({ c: aliasTo('a') }) === container
      const found = [
        resolve('c'),
        build(({ b }) => b),
        createScope().cradle.c,
        hasRegistration('c'),
      ]
      return [chained, resolve === container.resolve, found, getRegistration('none')]
    }),
  'patched methods'() {
    const scope = withValues({ injectionMode: 'CLASSIC' }).createScope()
    scope.resolve = (name) => `patched ${name}`
    return [scope.resolve('a'), scope.cradle.a, scope.build((b) => b)]
  },
  async cradle() {
    const key = Symbol('key')
    const scope = withValues().createScope()
    const { cradle } = scope.register({ [key]: asValue(3), 7: asValue(4) })
    const listed = [Object.keys(cradle), [...cradle], { ...cradle }, Object.hasOwn(cradle, 'a')]
    const probed = [
      (await cradle) === cradle,
      cradle.constructor === createContainer,
      'a' in cradle,
    ]
    return [listed, probed, cradle[key], attempt(() => Object.assign(cradle, { a: 2 }))]
  },
  'copying the cradle': () => withValues().build(({ a, ...rest }) => [a, rest]),
  'names that objects have': () =>
    each(['then', 'inspect', 'toString', '__proto__', 'hasOwnProperty'], (name) => [
      createContainer().hasRegistration(name),
      createContainer().register(name, asValue(5)).cradle[name],
    ]),
  'lazy cycle'() {
    const { cradle } = createContainer().register({
      a: asFunction((opts) => ({ other: () => opts.b })).singleton(),
      b: asFunction(({ a }) => ({ a })).singleton(),
    })
    return cradle.a.other().a === cradle.a
  },
  'catching a miss inside a factory': () =>
    each(['PROXY', 'CLASSIC'], (injectionMode) => {
      const lenient = (opts) => attempt(() => opts.needy)
      return createContainer({ injectionMode })
        .register({ needy: asFunction((none) => none.none), it: asFunction(lenient).proxy() })
        .resolve('it')
    }),
  injector: () =>
    each([{ a: 9, c: 3 }, Object.create({ a: 8 }), { a: undefined }], (locals) => {
      const resolver = asFunction((opts) => [opts.a, opts.b, Object.keys(opts)])
        .inject(() => ({ b: 'replaced' }))
        .inject(() => locals)
      const container = withValues().register({ resolver })
      return [container.resolve('resolver').slice(0, 2), withValues().build(resolver).slice(0, 2)]
    }),
  'an injector is read late': () =>
    each(['PROXY', 'CLASSIC'], (injectionMode) => {
      const reads = []
      const lazy = {
        get a() {
          return reads.push('a')
        },
        get unused() {
          return reads.push('unused')
        },
      }
      const it = asFunction(injectionMode === 'PROXY' ? ({ a }) => a : (a) => a, { injectionMode })
      const { cradle } = withValues().register({
        lazy: it.inject(() => lazy),
        ownCradle: it.inject((from) => from.cradle),
        dynamic: it.inject(() => new Proxy({}, { has: () => true, get: (_, name) => name })),
      })
      return [cradle.lazy, cradle.ownCradle, cradle.dynamic, reads]
    }),
  'injector and keys': () =>
    withValues().build(Object.keys, { injector: (from) => ({ c: from.resolve('a') }) }),
  'classic parameters': () =>
    each(
      [
        '(b, a, z = 4) => [b, a, z]',
        'a => a',
        'function (/* z, */ a, // y\n b,) { return [a, b] }',
        '(a = (1, 2), b = { x: [")"] }) => [a, b]',
        '(a, ...b) => [a, b]',
        '({ a }) => a',
        '(a, [b]) => a',
        'function () { return arguments.length }',
        'class { method(z) {} constructor(b) { this.b = b } }',
        'class extends (class { constructor(a) { this.a = a } }) { other(z) {} }',
        'class { static x = "constructor(z)"; constructor(a) { this.a = a } }',
      ],
      (source) =>
        Object.entries([withValues({ injectionMode: 'CLASSIC' }).build(fromSource(source))]),
    ),
  async 'async factory'() {
    const container = withValues().register({ it: asFunction(async ({ a }) => a).singleton() })
    return [container.cradle.it instanceof Promise, await container.cradle.it]
  },
  'resolvers are plain'() {
    class Marked {
      static [RESOLVER] = { lifetime: 'SCOPED', tags: ['x'] }
      marked = true
    }
    const base = asClass(Marked, { lifetime: 'SINGLETON', eagerInject: true })
    const changed = [base.transient(), base.classic(), base.setLifetime('SINGLETON').proxy()]
    const all = [base, ...changed, asValue(1), aliasTo('a'), asFunction(() => 1).scoped()]
    return all.map((one) => [optionsOf(one), Object.getPrototypeOf(one) === Object.prototype])
  },
  'wrapped resolvers'() {
    const inner = asFunction(({ a }) => a).singleton()
    const value = asValue(1)
    const custom = awilix.createDisposableResolver(
      awilix.createBuildResolver({ resolve: () => ({}) }),
    )
    const { cradle } = withValues()
      .createScope()
      .register({
        wrapped: { ...inner, resolve: (from) => inner.resolve(from) + 10 },
        overridden: { ...value, resolve: () => 2 },
        custom: custom.scoped().disposer(() => {}),
      })
    return [cradle.wrapped, cradle.overridden, new Set([cradle.custom, cradle.custom]).size]
  },
  'a mock container': () => [
    asFunction(({ a }) => a).resolve({ cradle: { a: 1 }, options: {} }),
    asFunction((a, b = 0) => [a, b])
      .classic()
      .resolve({ resolve: (...all) => all, options: {} }),
  ],
  'bad arguments': () =>
    each(
      [
        () => asFunction(1),
        () => asClass(),
        () => createContainer().build(),
        () => createContainer().build({}),
        () => createContainer().register({ a: undefined }).cradle.a,
        () => createContainer().register({ a: asFunction(() => 1, { lifetime: 'x' }) }).cradle.a,
        () => createContainer().resolve(Symbol('none')),
      ],
      (action) => action(),
    ),
  errors() {
    const needing = (name) => asFunction((opts) => opts[name])
    const container = createContainer().register({
      a: needing('b'),
      b: needing('c'),
      x: needing('x'),
    })
    return ['a', 'x'].map((name) => {
      try {
        return container.resolve(name)
      } catch (error) {
        const classes = [awilix.AwilixResolutionError, awilix.AwilixError, Error]
        return [classes.map((Class) => error instanceof Class), error.message.split('\n').at(-1)]
      }
    })
  },
  async cache() {
    const log = []
    const dispose = (value) => log.push(value)
    let count = 0
    const container = createContainer().register({
      n: asFunction(() => ++count, { dispose }).singleton(),
    })
    const { cache, cradle } = container
    log.push(cradle.n, cache.size, cache.get('n').value, cache instanceof Map)
    cache.clear()
    log.push(cache.has('n'), cradle.n)
    cache.set('n', { resolver: container.getRegistration('n'), value: 'set' })
    log.push(cradle.n)
    await container.dispose()
    return [log, cache.size]
  },
  async 'no unasked disposal'() {
    const log = []
    class Closable {
      [Symbol.asyncDispose] = () => log.push('unasked')
    }
    const container = createContainer().register({
      a: asClass(Closable).singleton(),
      b: asClass(Closable)
        .inject(() => ({}))
        .scoped(),
      c: asClass(Closable).disposer(() => log.push('transient')),
    })
    log.push(Object.keys({ ...container.cradle }))
    await container.dispose()
    return log
  },
  async 'resolving during disposal'() {
    const log = []
    const container = withValues()
    const dispose = async () => {
      await tick()
      log.push(each(['older', 'newer', 'plain', 'never', 'a'], container.resolve))
      log.push(await attempt(container.dispose))
    }
    const singleton = (value, options) => asFunction(() => value, options).singleton()
    container.register({
      older: singleton('older', { dispose: () => {} }),
      it: singleton('it', { dispose }),
      newer: singleton('newer', { dispose: () => {} }),
      plain: singleton('plain'),
      never: singleton('never'),
    })
    each(['older', 'it', 'newer', 'plain'], container.resolve)
    await container.dispose({ mode: awilix.DisposalMode.SERIAL })
    return [log, await container.dispose(), attempt(() => container.cradle.a)]
  },
  isClass: () =>
    each(
      [
        'class{}',
        'function A(){}',
        'function a(){}',
        'function(){}',
        '()=>1',
        'async function A(){}',
        'function*G(){}',
        'function _a(){}',
        'Map',
        '({A:function(){}}).A',
        '1',
      ],
      (source) => [utils.isClass(fromSource(source)), awilix.isFunction(fromSource(source))],
    ),
  utils: () => [
    utils.flatten([[1, [2]], [3]]),
    utils.last([1, 2]),
    utils.uniq([1, 1, 2]),
    utils.nameValueToObject('a', 1),
    require('awilix/lib/utils.js').nameValueToObject({ b: 1 }, 2),
  ],
  camelCase: () =>
    each(
      ['a-b', 'FooBar', 'HTMLParser', 'a_b.c', 'a2b', 'a-2b', 'A_BC', '_a', 'é-ñu', 'ABC1Def', ''],
      require('awilix/lib/camel-case').camelCase,
    ),
})
