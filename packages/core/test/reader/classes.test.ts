import { asClass, asFunction, asValue } from '@scopewire/core'
import { describe, expect, it, vi } from 'vitest'
import { thrown, wire } from '../container/helpers.js'
import { es5Compilers, evaluate } from './compilers.js'

const asWritten = (source) => evaluate(String, [source])[0]

describe('a subclass that hands its cradle on', () => {
  const subclass = (body) =>
    asWritten(`class extends (class { constructor({ db }) {} }) { ${body} }`)

  it.each([
    'constructor({ mailer }) { super(arguments[0]) }',
    'constructor({ mailer }) { super(...arguments) }',
    'constructor(...args) { super(args[0]) }',
  ])("needs its base's keys: %s", (body) => {
    const container = wire({ mailer: asValue(1), subject: asClass(subclass(body)) })
    expect(thrown(() => container.validate()).problems).toMatchObject([{ path: ['subject', 'db'] }])
    expect(container.registerValue({ db: 1 }).validate()).toEqual({ unchecked: [] })
  })

  it.each([
    'constructor({ mailer }) { super({}); this.all = arguments[0] }',
    'constructor(...args) { super(...args); this.log = args[0].log }',
    'constructor(...args) { super(...args); this.log = function () { return args[0].log } }',
  ])('is unchecked if it uses the cradle otherwise: %s', (body) => {
    const container = wire({ mailer: asValue(1), db: asValue(1), subject: asClass(subclass(body)) })
    expect(container.validate()).toEqual({ unchecked: ['subject'] })
  })
})

it("lets an inner function use its own arguments, and an object have a key 'arguments'", () => {
  const factory = asWritten(
    'function ({ db }) { return { arguments: db.arguments, count() { return arguments.length } } }',
  )
  expect(wire({ db: asValue({}), job: asFunction(factory) }).validate()).toEqual({ unchecked: [] })
})

describe('build()', () => {
  const container = wire({ n: asValue(7) })

  it.each([
    'function Ledger({ n }) { this.n = n }',
    'function ({ n }) { this.n = n; this.get = () => { return n } }',
    'function ({ n }) { Object.assign(this, { n }) }',
    'function ({ n }) { var self = this; self.n = n; self.get = function () { return n } }',
    'function ({ n }) { if (!n) return; this.n = n; return this }',
    'function Ledger(deps) { this.n = deps.n; if (!this.n) return null }',
  ])('constructs %s', (source) => {
    const Ledger = asWritten(source)
    const instance = container.build(Ledger)
    expect(instance).toBeInstanceOf(Ledger)
    expect([instance.n, globalThis.n]).toEqual([7, undefined])
  })

  it.each(Object.entries(es5Compilers))('constructs the classes of %s', (_name, compile) => {
    const classes = evaluate(compile, [
      'class { constructor({ n }) { this.n = n } }',
      'class { get n() { return 7 } }',
      'class extends (class { constructor({ n }) { this.n = n } }) {}',
      'class extends (class { constructor({ n }) { this.n = n } }) { more = 1 }',
    ])
    for (const Class of classes) {
      expect(container.build(Class)).toBeInstanceOf(Class)
      expect(container.build(Class).n).toBe(7)
    }
  })

  it.each([
    ['function Make({ n }) { return n }', 7],
    ['function () { return (({ n }) => n).apply(this, arguments) }', 7],
    ['function ({ n }) { const made = { set() { this.n = n } }; made.set() }', undefined],
  ])('still calls %s', (source, value) => {
    expect(container.build(asWritten(source))).toBe(value)
  })

  it('still calls a generator and a mock', () => {
    expect([...container.build(asWritten('function* ({ n }) { this; yield n }'))]).toEqual([7])
    expect(container.build(vi.fn(() => 7))).toBe(7)
  })
})
