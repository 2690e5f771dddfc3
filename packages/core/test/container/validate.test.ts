import { aliasTo, asAsync, asFunction, asInput, ValidationError } from '@scopewire/core'
import { expect, it, vi } from 'vitest'
import { fresh, thrown, wire } from './helpers.js'

const problemsOf = (container) =>
  thrown(() => container.validate()).problems.map(({ code, path }) => `${code} ${path.join()}`)

it('reports every problem at once, a cycle as one, and builds nothing', () => {
  const factory = vi.fn()
  const container = wire({
    watched: asFunction(factory).singleton(),
    todos: asFunction(({ repo }) => repo).scoped(),
    repo: asFunction(({ db, cache = null }) => [db, cache]),
    a: asFunction(({ b }) => b),
    b: asAsync(async ({ a }) => a),
    user: asInput(),
    alias: aliasTo('user'),
    shared: asFunction(({ alias }) => alias).singleton(),
    greedy: asFunction(({ ...all }) => all),
  })
  expect(problemsOf(container).sort()).toEqual([
    'CAPTURED_DEPENDENCY shared,alias,user',
    'CYCLE a,b,a',
    'MISSING_KEY todos,repo,db',
    'REST_ELEMENT greedy',
  ])
  const error = thrown(() => container.validate())
  expect(error).toBeInstanceOf(ValidationError)
  for (const problem of error.problems) expect(error.message).toContain(problem.message)
  expect(factory).not.toHaveBeenCalled()
})

it('lists what it could not check', () => {
  const key = 'a'
  const container = wire({
    a: fresh(),
    opaque: asFunction((deps) => deps.absent),
    computed: asFunction(({ [key]: value }) => value),
    custom: { resolve: () => 1 },
    injected: asFunction(({ absent }) => absent).inject(() => ({ absent: 1 })),
    declared: asFunction((deps) => deps.a)
      .needs('a')
      .optional('absent'),
    positional: asFunction((a) => a).args('a'),
  })
  expect(container.validate()).toEqual({ unchecked: ['opaque', 'computed', 'custom', 'injected'] })
})

it('sees through modifiers, lists and decorators', () => {
  const container = wire({
    a: fresh().args('w'),
    b: fresh().needs('x'),
    c: fresh().init((_value, { y }) => y),
    d: fresh(),
  })
    .decorate('d', (_inner, { z }) => z)
    .append('e', aliasTo('e'))
  expect(problemsOf(container)).toEqual([
    'MISSING_KEY a,w',
    'MISSING_KEY b,x',
    'MISSING_KEY c,y',
    'MISSING_KEY d,z',
    'CYCLE e,e',
  ])
})

it('checks a tenant with what it has been given', () => {
  const tenant = wire({ name: asInput(), tx: fresh().scoped() }).createScope()
  tenant.register({ db: asFunction(({ name }) => name).singleton() })
  expect(problemsOf(tenant)).toEqual(['CAPTURED_DEPENDENCY db,name'])
  expect(tenant.registerValue({ name: 'a' }).validate()).toEqual({ unchecked: [] })
})
