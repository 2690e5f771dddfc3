// Nothing closes under work that the container knows of, on any kind of scope.
import { asAsync, asFunction, asValue, createContainer, DisposedError } from '@scopewire/core'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { deferred, failure, fresh, logged, runNode, settle, wire } from '../container/helpers.js'

afterEach(() => vi.useRealTimers())

const never = () => new Promise(() => {})

function app() {
  const [log, gate] = [[], deferred()]
  const pool = logged(log, 'pool').singleton()
  const slow = logged(
    log,
    'slow',
    asAsync(({ pool }) => gate.promise.then(() => log.push('used') && pool)),
  )
  return { log, gate, slow, root: wire({ pool }) }
}

describe('a pending build', () => {
  it('of start() is waited for by dispose(), and closes before the pool', async () => {
    const { log, gate, slow, root } = app()
    const starting = failure(root.register({ slow: slow.singleton() }).start())
    const disposing = root.dispose()
    await settle()
    gate.resolve()
    await disposing
    expect(log).toEqual(['used', 'slow', 'pool'])
    expect(await starting).toBeInstanceOf(DisposedError)
  })

  it.each(['singleton', 'scoped', 'transient'])(
    "of a hand-made scope's %s holds that scope, and the root",
    async (lifetime) => {
      const { log, gate, slow, root } = app()
      const scope = root.createScope().createScope()
      const building = scope.register({ slow: slow[lifetime]() }).resolveAsync('slow')
      const all = Promise.allSettled([building, scope.dispose(), root.dispose()])
      await settle()
      gate.resolve()
      await all
      expect(log).toEqual(['used', 'slow', 'pool'])
    },
  )

  it('closes before what it read after an await', async () => {
    const { log, gate, root } = app()
    const lazy = asAsync((deps) => gate.promise.then(() => deps.pool))
    const building = failure(root.buildAsync(logged(log, 'lazy', lazy)))
    const disposing = root.dispose()
    gate.resolve()
    await Promise.all([building, disposing])
    expect(log).toEqual(['lazy', 'pool'])
  })

  it.each([
    ['the root', undefined, 10_000],
    ['the root', { timeoutMs: 30 }, 30],
    ['a scope', undefined, 10_000],
    ["a scope's parent", undefined, 10_000],
  ])(
    'holds %s, given %o, for %i ms, and is disposed if it lands later',
    async (who, options, ms) => {
      vi.useFakeTimers()
      const { log, gate, slow, root } = app()
      const parent = root.createScope()
      const builder = who === 'the root' ? root : parent.createScope()
      const building = builder.buildAsync(slow).catch(() => {})
      const done = vi.fn()
      ;(who === "a scope's parent" ? parent : builder).dispose(options).then(done)
      await vi.advanceTimersByTimeAsync(ms - 1)
      expect(done).not.toHaveBeenCalled()
      await vi.advanceTimersByTimeAsync(1)
      expect([done.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0])
      gate.resolve()
      await building
      await builder.dispose()
      expect(log.slice(-2)).toEqual(['used', 'slow'])
    },
  )

  it('that nothing awaits any more holds a job for 10 s', async () => {
    vi.useFakeTimers()
    const { log, gate, slow, root } = app()
    const job = root.withScope({}, (scope) => void scope.buildAsync(slow).catch(() => {}))
    await vi.advanceTimersByTimeAsync(10_000)
    await job
    gate.resolve()
    await vi.advanceTimersByTimeAsync(0)
    expect([log, vi.getTimerCount()]).toEqual([['used', 'slow'], 0])
  })

  it("of a tenant's singleton is disposed if it lands after the root has closed", async () => {
    const { log, gate, slow, root } = app()
    const building = failure(
      root.createScope().register({ slow: slow.singleton() }).resolveAsync('slow'),
    )
    await root.dispose({ timeoutMs: 0 })
    gate.resolve()
    await building
    expect(log).toEqual(['pool', 'used', 'slow'])
  })

  it('is waited for by a start() that has failed, and by restore()', async () => {
    for (const verb of ['start', 'restore']) {
      const { log, gate, slow, root } = app()
      const bad = asAsync(() => Promise.reject(new Error('down')))
      root
        .save()
        .register({ slow, bad, app: asFunction(({ slow, bad }) => slow + bad).singleton() })
      const building = failure(verb === 'start' ? root.start() : root.resolveAsync('slow'))
      const restoring = verb === 'restore' && root.restore()
      await settle()
      expect(log).toEqual([])
      gate.resolve()
      await Promise.all([building, restoring])
      expect(log).toEqual(['used', 'slow', 'pool'])
    }
  })
})

describe('waitUntil', () => {
  const using = (log, scope) => settle().then(() => scope.cradle.pool && log.push('work'))

  it.each(['before', 'during'])(
    "on a tenant, %s the root's shutdown, is waited for",
    async (at) => {
      const { log, gate, root } = app()
      const tenant = root.createScope().createScope()
      if (at === 'before') tenant.waitUntil(using(log, tenant))
      else root.waitUntil(gate.promise)
      const disposing = root.dispose()
      if (at === 'during') tenant.waitUntil(using(log, tenant))
      gate.resolve()
      await disposing
      expect(log).toEqual(['work', 'pool'])
    },
  )

  it.each(['root', 'scope', 'job'])(
    "from a %s's disposer holds the next disposer",
    async (kind) => {
      const { log, root } = app()
      const open = (scope) => {
        const flush = fresh().disposer(() => scope.waitUntil(using(log, scope)))
        scope.build(logged(log, 'older').needs('pool'))
        scope.build(flush)
      }
      const scope = kind === 'scope' ? root.createScope() : root
      if (kind === 'job') await root.withScope({}, open)
      else await (open(scope) ?? scope.dispose())
      expect(log.slice(0, 2)).toEqual(['work', 'older'])
    },
  )

  it('is refused once the root has closed, since nothing would wait', async () => {
    const root = createContainer()
    const tenant = root.createScope()
    await root.dispose()
    expect(() => tenant.waitUntil(settle())).toThrow(DisposedError)
  })

  it('that was given up on no longer holds the ancestors', async () => {
    const root = createContainer()
    const tenant = root.createScope()
    tenant.waitUntil(never())
    await tenant.dispose({ timeoutMs: 0 })
    expect(await Promise.race([root.dispose().then(() => 'closed'), settle()])).toBe('closed')
  })
})

it("waits for a child's disposal that is under way", async () => {
  const { log, root } = app()
  const scope = root.createScope()
  scope.build(
    fresh()
      .needs('pool')
      .disposer(() => settle().then(() => log.push('flushed'))),
  )
  await Promise.all([scope.dispose(), root.dispose()])
  expect(log).toEqual(['flushed', 'pool'])
})

describe('a tenant', () => {
  it("has its singletons closed before the root's, innermost first, and once", async () => {
    const { log, root } = app()
    const tenantOf = (parent, name) => {
      const db = fresh()
        .needs('pool')
        .disposer(() => settle().then(() => log.push(name)))
      const tenant = parent.createScope().register({ db: db.singleton() })
      tenant.resolve('db')
      return tenant
    }
    const outer = tenantOf(root.createScope(), 'outer')
    const inner = tenantOf(outer, 'inner')
    await root.dispose()
    await Promise.all([inner.dispose(), outer.dispose()])
    expect(log).toEqual(['inner', 'outer', 'pool'])
  })

  it("adds its disposers' failures to the root's", async () => {
    const [root, error] = [createContainer(), new Error('no')]
    const tenant = root.createScope()
    tenant.register({ db: asValue(1).disposer(() => Promise.reject(error)) })
    expect((await failure(root.dispose())).errors).toEqual([error])
    expect(() => tenant.cradle.db).toThrow(DisposedError)
  })

  it('can be collected once it is dropped', async () => {
    const program = `
      import { asFunction, createContainer } from '@scopewire/core'
      const root = createContainer()
      const open = () => {
        const tenant = root.createScope()
        tenant.register({ db: asFunction(() => ({})).singleton().disposer(() => {}) }).resolve('db')
        return new WeakRef(tenant)
      }
      const reference = open()
      await new Promise(setImmediate)
      gc()
      console.log(reference.deref())
      await root.dispose()`
    expect(await runNode(program, ['--expose-gc'])).toBe('undefined')
  })
})

describe('under a job', () => {
  function busy() {
    const { log, gate, root } = app()
    const use = () =>
      root.withScope(
        {},
        ({ cradle }) => cradle.pool && gate.promise.then(() => cradle.pool && log.push('job')),
      )
    return { log, gate, root, use }
  }

  it('a failed start() leaves its singletons until the job has ended', async () => {
    const { log, gate, root, use } = busy()
    const bad = asAsync(({ pool }) => settle().then(() => Promise.reject(pool)))
    const starting = failure(root.register({ bad: bad.singleton() }).start())
    const job = use()
    await starting
    expect(log).toEqual([])
    gate.resolve()
    await job
    expect(log).toEqual(['job', 'pool'])
  })

  it('a failed start() closes nothing that a later one relies on', async () => {
    const { log, gate, root, use } = busy()
    const connect = vi.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue(1)
    const starting = failure(
      root.register({ db: asAsync(connect).needs('pool').singleton() }).start(),
    )
    const job = use()
    await starting
    await root.start()
    gate.resolve()
    await job
    expect(log).toEqual(['job'])
  })

  it('restore() disposes what it drops when the job has ended', async () => {
    const { log, gate, root } = app()
    root.save()
    const job = root.withScope(
      {},
      (scope) => scope.cradle.pool && gate.promise.then(() => log.push('job')),
    )
    await root.restore()
    expect(log).toEqual([])
    gate.resolve()
    await job
    expect(log).toEqual(['job', 'pool'])
  })
})

it('restore() forgets what was awaited under the wiring that it drops', async () => {
  const connect = vi.fn(async () => 'async')
  const root = wire({ db: asAsync(connect).scoped(), repo: asFunction(({ db }) => db).scoped() })
  const ask = () => root.withScope({}, (scope) => scope.resolveAsync('repo'))
  root.save().register({ db: asValue('mock') })
  expect(await ask()).toBe('mock')
  await root.restore()
  expect(await ask()).toBe('async')
})

describe('a disposer that never settles', () => {
  function stuckApp(stuck = never) {
    vi.useFakeTimers()
    const { log, root } = app()
    root.register({
      other: logged(log, 'other').singleton(),
      queue: fresh().needs('pool').disposer(stuck),
    })
    root.resolve('other')
    return { log, root }
  }

  it.each(['root', 'job', 'tenant', 'scope'])(
    'in a %s is named, and keeps open only what it depends on',
    async (where) => {
      const { log, root } = stuckApp()
      const scope = where === 'root' ? root : root.createScope()
      if (where === 'tenant')
        scope
          .register({
            own: fresh()
              .needs('queue')
              .singleton()
              .disposer(() => {}),
          })
          .resolve('own')
      else if (where === 'job') root.withScope({}, (job) => job.resolve('queue')).catch(() => {})
      else scope.resolve('queue')
      if (where === 'scope') scope.dispose().catch(() => {})
      const disposing = failure(root.dispose({ timeoutMs: 50 }))
      await vi.advanceTimersByTimeAsync(1050)
      const error = await disposing
      expect(error.message).toContain('"queue"')
      expect(error.errors).toMatchObject([{ code: 'DISPOSE_TIMEOUT', path: ['queue'] }])
      expect([log, vi.getTimerCount()]).toEqual([['other'], 0])
    },
  )

  it('has its dependencies closed if it settles after all', async () => {
    const late = deferred()
    const { log, root } = stuckApp(() => late.promise)
    root.resolve('queue')
    const disposing = failure(root.dispose())
    await vi.advanceTimersByTimeAsync(10_000)
    await disposing
    late.resolve()
    await vi.advanceTimersByTimeAsync(0)
    expect(log).toEqual(['other', 'pool'])
  })

  it("keeps everything open if its dependencies can't be known", async () => {
    const { log, root } = stuckApp()
    root.build(asFunction((deps) => [deps]).disposer(never))
    const disposing = failure(root.dispose({ timeoutMs: 0 }))
    await vi.advanceTimersByTimeAsync(1000)
    await disposing
    expect(log).toEqual([])
  })
})

describe('dispose() from a listener of the signal joins the first call', () => {
  it.each(['root', 'cut scope'])('on the %s', async (where) => {
    const log = []
    const scope = where === 'root' ? createContainer() : createContainer().createScope()
    scope.build(fresh().disposer(() => settle().then(() => log.push('closed'))))
    if (where !== 'root') scope.waitUntil(never())
    scope.signal.addEventListener('abort', () => scope.dispose().then(() => log.push('joined')))
    await scope.dispose({ timeoutMs: 0 })
    await settle()
    expect(log).toEqual(['closed', 'joined'])
  })
})

it('lets a disposer await dispose(), after an async one too', async () => {
  const [root, log] = [createContainer(), []]
  root.build(fresh().disposer(() => root.dispose().then(() => log.push('closed'))))
  root.build(fresh().disposer(settle))
  await root.dispose()
  expect(log).toEqual(['closed'])
})

describe('the transients of a singleton that fails', () => {
  it.each([asFunction, asAsync])('are closed each time (%#)', async (as) => {
    let open = 0
    const root = wire({
      file: as(() => ++open).disposer(() => open--),
      viaTransient: asFunction(({ file }) => file),
      broken: as(({ file, viaTransient }) => {
        throw new Error(`${file} ${viaTransient}`)
      }).singleton(),
    })
    for (let count = 0; count < 200; count++) {
      await failure(root.withScope({}, (scope) => scope.resolveAsync('broken')))
    }
    expect(open).toBe(0)
  })

  it.each([
    asFunction(() => expect.unreachable())
      .inject((c) => ({ file: c.resolve('file') }))
      .singleton(),
    { lifetime: 'SINGLETON', resolve: (c) => c.resolve('file') && expect.unreachable() },
  ])('include those that it took from the container itself (%#)', (broken) => {
    const log = []
    const root = wire({ file: logged(log, 'file'), broken })
    root.resolve('file')
    expect(() => root.resolve('broken')).toThrow()
    expect(log).toEqual(['file'])
  })

  it('wait for those still being built, and leave what a sound singleton holds', async () => {
    const [log, gate] = [[], deferred()]
    const root = wire({
      file: logged(log, 'file'),
      sound: fresh().needs('file').singleton(),
      slow: logged(
        log,
        'slow',
        asAsync(({ file, sound }) => gate.promise.then(() => [file, sound])),
      ),
      bad: asAsync(() => Promise.reject(new Error('down'))),
      broken: asFunction(({ slow, bad }) => [slow, bad]).singleton(),
    })
    await failure(root.resolveAsync('broken'))
    expect(log).toEqual([])
    gate.resolve()
    await settle()
    expect(log).toEqual(['slow', 'file'])
  })
})

describe('idle()', () => {
  it('waits for the jobs below, their disposers too, and not for other work', async () => {
    const { log, root } = app()
    const [tenant, other] = [root.createScope(), root.createScope()]
    root.waitUntil(never())
    other.withScope({}, never)
    await tenant.idle()
    tenant.withScope({}, (scope) =>
      scope.build(fresh().disposer(() => settle().then(() => log.push('job')))),
    )
    await tenant.idle()
    expect(log).toEqual(['job'])
    expect(await Promise.race([root.idle().then(() => 'idle'), settle()])).toBeUndefined()
  })

  it('resolves when shutdown has cut what was open', async () => {
    const root = createContainer()
    root.withScope({}, never)
    await Promise.all([root.idle(), root.dispose({ timeoutMs: 0 })])
    await expect(root.idle()).resolves.toBeUndefined()
  })
})
