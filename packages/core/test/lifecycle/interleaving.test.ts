// Starts, builds, jobs, commits, restores and disposals at every level, in any order that the
// scheduler finds. The instances themselves note what should never happen to them.
import { asAsync, asFunction, asSignal, createContainer } from '@scopewire/core'
import fc from 'fast-check'
import { afterEach, expect, it, vi } from 'vitest'
import { quietConsole, settle } from '../container/helpers.js'

afterEach(() => vi.useRealTimers())

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400) }
const KEYS = ['pool', 'cache', 'file', 'db', 'tx', 'repo']
const LEVELS = ['root', 'tenant', 'below']

class Failure extends Error {}

const key = fc.constantFrom(...KEYS)
const level = fc.constantFrom(...LEVELS)
const rarely = fc.constantFrom(false, false, false, true)
const { job } = fc.letrec((tie) => ({
  job: fc.array(
    fc.oneof(
      { maxDepth: 2 },
      {
        weight: 3,
        arbitrary: fc.record({
          verb: fc.constantFrom('use', 'use', 'background', 'commit', 'hook', 'throw'),
          key,
        }),
      },
      {
        weight: 1,
        arbitrary: fc.record({
          verb: fc.constant('nest'),
          awaited: fc.boolean(),
          steps: tie('job'),
        }),
      },
    ),
    { maxLength: 4 },
  ),
}))
const action = fc.oneof(
  { weight: 3, arbitrary: fc.record({ verb: fc.constant('job'), level, steps: job }) },
  {
    weight: 5,
    arbitrary: fc.record({
      verb: fc.constantFrom('start', 'build', 'background', 'commit', 'dispose', 'restore'),
      level,
      key,
    }),
  },
)
const scenario = fc.record({
  actions: fc.array(action, { minLength: 2, maxLength: 7 }),
  /** Which builds and commits fail, in turn. */
  failures: fc.array(rarely, { minLength: 5, maxLength: 12 }),
})

class World {
  faults = []
  instances = []
  seen = new Set()
  turn = 0

  constructor(scheduler, failures) {
    this.pause = () => scheduler.schedule(Promise.resolve())
    this.fails = () => failures[this.turn++ % failures.length]
    const slow = (name, factory) =>
      this.closing(asAsync(factory((...deps) => this.build(name, deps))))
    const root = createContainer().register({
      pool: slow('pool', (make) => () => make()).singleton(),
      file: slow(
        'file',
        (make) =>
          ({ pool }) =>
            make(pool),
      ),
      handMadeFile: slow(
        'hand-made file',
        (make) =>
          ({ pool }) =>
            make(pool),
      ),
      cache: slow(
        'cache',
        (make) =>
          ({ pool, file }) =>
            make(pool, file),
      ).singleton(),
      db: slow(
        'db',
        (make) =>
          ({ pool }) =>
            make(pool),
      ).singleton(),
      signal: asSignal(),
      tx: slow(
        'tx',
        (make) =>
          ({ db, signal }) =>
            make(db).then((tx) => this.scoped(tx, signal)),
      )
        .scoped()
        .committer((tx) => this.commit(tx)),
      repo: this.closing(
        asFunction(({ tx, cache, signal }) =>
          this.scoped(this.create('repo', [tx, cache]), signal),
        ),
      ).scoped(),
    })
    const tenant = root.save().createScope()
    tenant.register({
      db: slow(
        'tenant db',
        (make) =>
          ({ cache }) =>
            make(cache),
      ).singleton(),
    })
    this.levels = { root, tenant, below: tenant.createScope() }
    this.handMade = [tenant.signal, this.levels.below.signal]
  }

  create(name, deps) {
    const instance = { name, deps, users: 0, state: 'open', disposals: 0 }
    this.instances.push(instance)
    return instance
  }

  async using(instances) {
    for (const instance of instances) instance.users++
    await this.pause()
    for (const instance of instances) instance.users--
  }

  async build(name, deps) {
    await this.using(deps)
    if (this.fails()) throw new Failure()
    return this.create(name, deps)
  }

  async commit(tx) {
    await this.using([tx])
    if (this.fails()) throw new Failure()
    tx.committed = true
  }

  closing(resolver) {
    return resolver.disposer(async (instance, { ok }) => {
      const { name } = instance
      if (instance.users > 0) this.faults.push(`${name} was disposed while in use`)
      if (ok && name === 'tx' && !instance.committed) this.faults.push('ok without a commit')
      for (const other of this.instances) {
        if (other.deps.includes(instance) && other.state !== 'closed' && !this.isTheApps(other)) {
          this.faults.push(`${name} was disposed before ${other.name}`)
        }
      }
      instance.disposals++
      instance.state = 'closing'
      await this.pause()
      instance.state = 'closed'
    })
  }

  /**
   * The root finds a hand-made scope's singletons at shutdown. Its other instances are the app's to
   * close in time, as are those singletons when the root only goes back to an earlier state.
   */
  isTheApps({ name, byHand }) {
    return byHand || name === 'hand-made file' || (name === 'tenant db' && this.rewound)
  }

  resolve(scope, key) {
    const byHand = key === 'file' && this.handMade.includes(scope.signal)
    return scope.resolveAsync(byHand ? 'handMadeFile' : key)
  }

  scoped(instance, signal) {
    return Object.assign(instance, { byHand: this.handMade.includes(signal) })
  }

  async use(scope, key, used = []) {
    const instance = await this.resolve(scope, key)
    used.push(...[instance, ...instance.deps].filter(({ name }) => name === 'tx'))
    await this.using([instance])
  }

  async job(parent, steps) {
    const used = []
    const later = (scope, key) =>
      scope.waitUntil(this.pause().then(() => this.use(scope, key, used)))
    let background = false
    await parent.withScope({}, async (scope) => {
      for (const { verb, key, awaited, steps: inner } of steps) {
        if (verb === 'use') await this.use(scope, key, used)
        else if (verb === 'background') later(scope, key)
        else if (verb === 'commit') await scope.commit()
        else if (verb === 'throw') throw new Failure()
        else if (verb === 'hook') {
          // Work that fails once the job has committed is only reported, so this can't fail.
          const build = () => this.use(scope, key, used).catch(() => {})
          scope.build(
            asFunction(() => 0).committer(() => scope.waitUntil(this.pause().then(build))),
          )
          background = true
        } else {
          const nested = this.job(scope, inner).catch(this.expected)
          if (awaited) await nested
        }
      }
    })
    if (used.some((tx) => !tx.committed)) this.faults.push('a job succeeded with a hook unrun')
    if (used.length > 0) this.seen.add(background ? 'committed late' : 'committed')
  }

  expected = (error) => {
    const known = ['DISPOSED', 'SHUTTING_DOWN', 'SCOPE_REQUIRED', 'INVALID_ARGUMENT']
    // restore() may drop a singleton that a job has awaited, and has yet to read.
    if (this.rewound) known.push('ASYNC_NOT_READY')
    if (!(error instanceof Failure || known.includes(error.code))) this.faults.push(error)
    this.seen.add(error.code ?? 'Failure')
  }

  async act({ verb, level, key, steps }) {
    await this.pause()
    const { root } = this.levels
    const scope = this.levels[level]
    this.rewound ||= verb === 'restore' || verb === 'start'
    if (verb === 'job') await this.job(scope, steps)
    else if (verb === 'build') await this.resolve(scope, key)
    else if (verb === 'restore') await root.restore()
    else if (verb !== 'background') await scope[verb]()
    else scope.waitUntil(this.background(scope, key))
  }

  async background(scope, key) {
    await this.pause()
    await this.use(scope, key).catch(this.expected)
  }
}

it('disposes each instance once, in order and unused, commits before success, and ends', async () => {
  quietConsole()
  // A wait that only a time limit would end is a hang.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const seen = new Set()
  await fc.assert(
    fc.asyncProperty(fc.scheduler(), scenario, async (scheduler, { actions, failures }) => {
      const world = new World(scheduler, failures)
      let ended = false
      Promise.all(actions.map((one) => world.act(one).catch(world.expected))).then(async () => {
        for (const name of LEVELS.toReversed())
          await world.levels[name].dispose().catch(world.expected)
        ended = true
      })
      do {
        if (scheduler.count() > 0) await scheduler.waitNext(1)
        await settle()
      } while (scheduler.count() > 0)

      expect(world.faults).toEqual([])
      expect(ended).toBe(true)
      expect(world.instances.filter(({ disposals }) => disposals !== 1)).toEqual([])
      for (const what of world.seen) seen.add(what)
    }),
    RUNS,
  )
  const wanted = ['committed', 'committed late', 'Failure', 'DISPOSED', 'SHUTTING_DOWN']
  expect([...seen]).toEqual(expect.arrayContaining(wanted))
})
