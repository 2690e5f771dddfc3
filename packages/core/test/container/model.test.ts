import assert from 'node:assert/strict'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { settle } from './helpers.js'
import { scenarios } from './model/arbitraries.js'
import { KEYS } from './model/resolvers.js'
import { World } from './model/world.js'

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) }
const SYNC = { function: 6, value: 1, input: 1, alias: 1 }
const ASYNC = { ...SYNC, function: 4, async: 4 }

it('agrees with the model on instances, errors, and the order of hooks', async () => {
  const seen = new Set()
  await fc.assert(
    fc.asyncProperty(scenarios(SYNC), async ({ root, steps }) => {
      const world = new World(root, seen)
      for (const step of steps) await world.apply(step)
      await world.end()
    }),
    RUNS,
  )
  const errors = ['LifetimeError', 'CycleError', 'ResolutionError', 'Failure']
  const wanted = [
    ...errors.map((error) => `resolve ${error}`),
    'registerValue RegistrationError',
    'append ok',
    'decorate ok',
    'restore ok',
  ]
  expect([...seen]).toEqual(expect.arrayContaining(wanted))
})

/** Whether the model could resolve `key`, found out on a copy so that nothing is built. */
function wouldResolve(model, key) {
  const before = model.line.map(({ cache, owned }) => ({
    cache: new Map(cache),
    owned: [...owned],
  }))
  const logged = model.log.length
  try {
    model.resolve(key, true)
    // A cycle that was registered below a cached scoped instance is still refused by resolveAsync.
    model.cache = new Map([...model.cache].filter(([entry]) => entry.lifetime !== 'scoped'))
    model.resolve(key, true)
    return true
  } catch {
    return false
  } finally {
    model.log.length = logged
    for (const [at, level] of model.line.entries()) Object.assign(level, before[at])
  }
}

it('agrees with the model when async providers are asked for at once', async () => {
  const seen = new Set()
  await fc.assert(
    fc.asyncProperty(scenarios(ASYNC), async ({ root, steps }) => {
      const world = new World(root, seen)
      for (const step of steps) {
        const { real, model } = world.open[step.at % world.open.length]
        if (step.verb !== 'resolveAsync') {
          await world.apply(step)
          continue
        }
        // What a failing async resolve has built by then is not promised, so those are left out.
        const keys = KEYS.slice(step.rank, step.rank + 3).filter((key) => wouldResolve(model, key))
        const values = await Promise.all(keys.map((key) => real.resolveAsync(key)))
        world.expectTwins(
          values,
          keys.map((key) => model.resolve(key, true)),
        )
        // Nor is the order in which parallel builds finish, so the model is told.
        const bornAt = ({ value }) => world.born.indexOf(world.twins.get(value))
        for (const level of model.line) {
          const known = level.owned
            .filter((item) => bornAt(item) >= 0)
            .sort((a, b) => bornAt(a) - bornAt(b))
          level.owned = level.owned.map((item) => (bornAt(item) >= 0 ? known.shift() : item))
        }
      }
      await world.end()
    }),
    RUNS,
  )
  expect([...seen]).toEqual(
    expect.arrayContaining(['resolve ResolutionError', 'registerValue RegistrationError']),
  )
})

it('validates exactly the wirings in which everything resolves, and closes all it opened', async () => {
  const verdicts = new Set()
  await fc.assert(
    fc.asyncProperty(scenarios(ASYNC), fc.boolean(), async ({ root, steps }, failures) => {
      const tame = (raw) => raw && { ...raw, hasDefault: true, fails: failures && raw.fails }
      const world = new World(root.map(tame), new Set())
      const wiring = steps.filter(({ verb }) => /register|append|decorate|createScope/.test(verb))
      for (const step of wiring.slice(0, 6)) await world.apply({ ...step, raw: tame(step.raw) })

      const { real, model } = world.open.at(-1)
      const keys = [...model.visible.keys()]
      const expected = keys.map((key) => wouldResolve(model, key))
      const results = await Promise.allSettled(keys.map((key) => real.resolveAsync(key)))
      assert.deepEqual(
        results.map(({ status }) => status === 'fulfilled'),
        expected,
      )
      if (!failures) {
        const valid = await Promise.resolve()
          .then(() => real.validate())
          .then(
            () => true,
            () => false,
          )
        assert.equal(valid, !expected.includes(false))
        verdicts.add(valid)
      }

      await settle()
      for (const pair of world.open.toReversed()) await pair.real.dispose()
      const disposed = world.log.map(([, value]) => value)
      assert.deepEqual(
        world.born.map((value) => disposed.filter((other) => other === value).length),
        world.born.map(() => 1),
      )
      for (const [at, value] of disposed.entries()) {
        assert.ok(
          !value.deps.flat().some((dep) => disposed.slice(0, at).includes(dep)),
          'dependents first',
        )
      }
    }),
    RUNS,
  )
  expect(verdicts).toEqual(new Set([true, false]))
})
