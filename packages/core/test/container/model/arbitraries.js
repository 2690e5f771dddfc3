import fc from 'fast-check'
import { KEYS } from './resolvers.js'

const rarely = (oneIn) => fc.nat(oneIn - 1).map((n) => n === oneIn - 1)
const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name)))

const rawSpec = (kinds) =>
  fc.record({
    kind: weighted(kinds),
    lifetime: weighted({ transient: 2, scoped: 2, singleton: 2 }),
    style: fc.constantFrom('pattern', 'class', 'args', 'needs'),
    picks: fc.array(fc.record({ pick: fc.nat(99), optional: rarely(4), anyRank: rarely(30) }), {
      maxLength: 3,
    }),
    commits: rarely(3),
    fails: rarely(25),
    hasDefault: fc.boolean(),
    ticks: fc.nat(3),
  })

/** Makes a legal spec for the key of this rank. */
export function specFor(raw, rank, id) {
  const byKey = raw.picks
    .filter(({ anyRank }) => anyRank || rank > 0)
    .map(({ pick, optional, anyRank }) => [KEYS[pick % (anyRank ? KEYS.length : rank)], optional])
  const deps = [...new Map(byKey)].map(([key, optional]) => ({ key, optional }))
  // Keys that `.optional` declares are built first.
  deps.sort((a, b) => b.optional - a.optional)
  const { kind, lifetime } = raw
  if (kind === 'input') return { id, kind, lifetime: 'scoped', hasDefault: raw.hasDefault }
  if (kind === 'decorator')
    return { id, kind, deps: deps.filter(({ key }) => typeof key === 'string') }
  if (kind === 'alias' && deps.length > 0)
    return { id, kind, lifetime: 'transient', deps: [{ key: deps[0].key }] }
  if (kind === 'value' || kind === 'alias') return { id, kind: 'value', lifetime: 'singleton' }
  return { ...raw, id, deps, commits: raw.commits && lifetime !== 'singleton' }
}

const VERBS = {
  resolve: 8,
  cradle: 6,
  resolveAsync: 8,
  createScope: 6,
  register: 3,
  registerValue: 4,
  use: 1,
  append: 2,
  decorate: 2,
  intercept: 1,
  commit: 3,
  rollback: 1,
  dispose: 2,
  fork: 1,
  save: 2,
  restore: 2,
  clear: 1,
}

/** A root's registrations, one for each key or none, and then steps on any open container. */
export function scenarios(kinds) {
  const step = fc.record({
    verb: weighted(VERBS),
    at: fc.nat(99),
    rank: fc.nat(KEYS.length - 1),
    raw: rawSpec(kinds),
  })
  return fc.record({
    root: fc.tuple(...KEYS.map(() => fc.option(rawSpec(kinds), { freq: 8 }))),
    steps: fc.array(step, { maxLength: 50, size: 'max' }),
  })
}
