// What validateHandlers makes of one handler's target.
import { aliasTo, asAsync, asClass, asFunction, asInput, createContainer } from '@scopewire/core'
import { controller, makeInvoker, validateHandlers } from '@scopewire/express'
import { describe, expect, test } from 'vitest'
import { compilers, es5Compilers, evaluate } from '../../packages/core/test/reader/compilers.js'

const container = createContainer()
  .register({
    user: asInput(),
    api: asClass(
      class {
        list() {}
      },
    ).scoped(),
    alias: aliasTo('api'),
    broken: asFunction(({ absent }) => absent),
  })
  .registerValue({ plain: { list() {} } })

function verdict(handler) {
  try {
    return validateHandlers(handler, container).checked ? 'checked' : 'unchecked'
  } catch ({ problems }) {
    return problems.map(({ code }) => code).join()
  }
}

const KNOWN = [
  'class { list() {} }',
  'class extends (class { list() {} }) {}',
  'class { #count = 0; list = () => this.#count }',
  'class { constructor({ user }) { this.list = () => user } async other() { await this.list() } }',
  'class { constructor({ user }) { Object.assign(this, { user }); this.list = this.list.bind(this) } list() {} }',
  '({ user }) => ({ async list() { return user }, "other": 1 })',
  '({ user }) => { const list = () => { return user }; if (!user) throw user; return { list } }',
]
const UNKNOWN = [
  'class { constructor() { for (const name of ["list"]) this[name] = () => {} } }',
  'class { constructor() { Object.assign(this, note.methods) } }',
  'class { constructor() { note(this) } }',
  'class { constructor() { this.setUp() } setUp() { Object.assign(this, note.methods) } }',
  'class { constructor() { return note.methods } }',
  'class extends (class { [note.name] = () => {} }) {}',
  '() => ({ ...note.methods })',
  '() => ({ [note.name]() {} })',
  '() => { const api = {}; api.list = () => {}; return api }',
  '() => ({ other() {} }).other',
]

describe.each(Object.entries(compilers))('after %s', (_name, compile) => {
  test('a method that the source shows is checked, and a mistyped one refused', () => {
    for (const target of evaluate(compile, KNOWN)) {
      const verdicts = ['list', 'lsit'].map((name) => verdict(makeInvoker(target)(name)))
      expect(verdicts, String(target)).toEqual(['checked', 'MISSING_METHOD'])
    }
  })
})

describe.each(Object.entries({ ...compilers, ...es5Compilers }))('after %s', (_name, compile) => {
  test('a method that may be there is never refused', () => {
    for (const target of evaluate(compile, [...KNOWN, ...UNKNOWN])) {
      expect(verdict(makeInvoker(target)('list')), String(target)).toMatch(/checked/)
    }
    for (const target of evaluate(compile, UNKNOWN)) {
      expect(verdict(makeInvoker(target)('list')), String(target)).toBe('unchecked')
    }
  })
})

test.each([
  ['an alias', aliasTo('alias'), 'checked', 'MISSING_METHOD'],
  ['a value', aliasTo('plain'), 'checked', 'MISSING_METHOD'],
  ['an async factory', asAsync(async () => ({ list() {} })), 'checked', 'MISSING_METHOD'],
  ['one that nothing awaits', async () => ({ list() {} }), 'MISSING_METHOD', 'MISSING_METHOD'],
  ['an alias of nothing', aliasTo('apo'), 'MISSING_KEY', 'MISSING_KEY'],
  ['a custom resolver', { resolve: () => ({}) }, 'unchecked', 'unchecked'],
  ['a kept cradle', (deps) => ({ list: () => deps.absent }), 'unchecked', 'MISSING_METHOD'],
  [
    '.needs',
    asFunction(() => ({ list() {} })).needs('absent'),
    'MISSING_KEY',
    'MISSING_KEY,MISSING_METHOD',
  ],
])('%s', (_name, target, right, mistyped) => {
  const api = makeInvoker(target)
  expect([verdict(api('list')), verdict(api('lsit'))]).toEqual([right, mistyped])
})

test('follows dependencies down, and no further than the handlers reach', () => {
  expect(verdict(controller(({ user, cache = null }) => [user, cache]))).toBe('checked')
  expect(verdict(controller(({ ...all }) => all))).toBe('REST_ELEMENT')
  expect(() =>
    validateHandlers(
      controller(({ broken }) => broken),
      container,
    ),
  ).toThrow('-> broken -> absent')
})

test("a request names a handler's class that took the cradle for a positional parameter", async () => {
  class Api {
    constructor(
      private db,
      _log,
    ) {}
    list() {
      return this.db.find()
    }
  }
  const error = await new Promise((next) =>
    makeInvoker(Api)('list')({ scope: container.createScope() }, {}, next),
  )
  expect(error.message).toContain('"Api" took the cradle for its parameter "db"')
})
