import { asFunction, asValue, createContainer } from '@scopewire/core'
import { graphOf, partOf, toMermaid } from '@scopewire/core/inspect'
import { expect, test } from 'vitest'

const needing = (...keys) => asFunction(() => 1).args(...keys)
const graphWith = (registrations) => graphOf(createContainer().register(registrations))
const namesIn = ({ nodes }) => nodes.map(({ name }) => name).join(' ')

const shop = graphWith({
  config: asValue(1),
  logger: needing('config'),
  db: needing('logger'),
  orderRepo: needing('db', 'logger'),
  userRepo: needing('db'),
  orders: needing('orderRepo', 'logger'),
  api: needing('orders', 'userRepo'),
})

test.each([
  [{}, 'config logger db orderRepo userRepo orders api'],
  [{ dependenciesOf: 'orders' }, 'config logger db orderRepo orders'],
  [{ dependenciesOf: 'orders', depth: 1 }, 'logger orderRepo orders'],
  [{ dependenciesOf: 'orders', depth: 0 }, 'orders'],
  [{ dependenciesOf: 'orders', hide: 'logger' }, 'db orderRepo orders'],
  [{ dependentsOf: 'db', depth: 1 }, 'db orderRepo userRepo'],
  [{ dependentsOf: 'orderRepo' }, 'orderRepo orders api'],
  [{ dependenciesOf: 'userRepo', dependentsOf: 'userRepo', depth: 1 }, 'db userRepo api'],
  [{ hide: ['*Repo', 'c*f*g'] }, 'logger db orders api'],
  [{ dependentsOf: 'userRepo', hide: '*Repo' }, 'userRepo api'],
])('%j', (options, names) => {
  const part = partOf(shop, options)
  expect(namesIn(part)).toBe(names)
  const ids = part.nodes.map(({ id }) => id)
  expect(part.edges).toEqual(shop.edges.filter((e) => ids.includes(e.from) && ids.includes(e.to)))
})

test('finds symbols and classes, by key or by name', () => {
  class Db {}
  const [symbol, twin] = [Symbol('cache'), Symbol('log')]
  const container = createContainer()
    .register({ [symbol]: asValue(1), [twin]: asValue(1), log: asValue(1) })
    .register(Db, asValue(1))
  const types = (hide) => partOf(graphOf(container), { hide }).nodes.map((node) => node.keyType)
  expect(types([Db, symbol, twin])).toEqual(['string'])
  expect(types(['Db', 'cache', 'log'])).toEqual(['symbol'])
})

test('a decorator and what it wraps are one step', () => {
  const container = createContainer()
    .register({ db: asValue(1), repo: needing('db'), api: needing('repo') })
    .decorate('repo', (inner) => inner)
  const near = (options) =>
    namesIn(partOf(graphOf(container), options))
      .split(' ')
      .sort()
  expect(near({ dependenciesOf: 'api', depth: 1 })).toEqual(['api', 'repo', 'repo'])
  expect(near({ dependentsOf: 'db', depth: 2 })).toEqual(['api', 'db', 'repo', 'repo'])
})

test('keeps the problems of the part, and ends on a cycle', () => {
  const graph = graphWith({ a: needing('b'), b: needing('a'), c: needing('gone') })
  const codes = (options) => partOf(graph, options).problems.map(({ code }) => code)
  expect(codes({ dependenciesOf: 'b' })).toEqual(['CYCLE'])
  expect(codes({ dependentsOf: 'gone' })).toEqual(['MISSING_KEY'])
})

test.each([
  [{ dependenciesOf: 'ordres' }, 'no key "ordres". Did you mean "orders"?'],
  [{ hide: '*Service' }, 'no key "*Service"'],
  [{ hide: [1] }, 'a key or a list of keys'],
  [{ depth: 1 }, 'counts from'],
  [{ dependentsOf: 'db', depth: 1.5 }, 'whole number'],
  [{ from: 'db' }, 'no option "from"'],
])('refuses %j', (options, message) => {
  expect(() => partOf(shop, options)).toThrow(message)
})

test('a flowchart that Mermaid would refuse says so', () => {
  const withEdges = (count) => {
    const users = Array.from({ length: count }, (_, at) => [`s${at}`, needing('db')])
    return graphWith({ db: asValue(1), ...Object.fromEntries(users) })
  }
  expect(toMermaid(withEdges(500))).not.toContain('%%')
  expect(toMermaid(withEdges(501))).toMatch(/^flowchart LR\n {2}%% .*too large.* 501 edges/)
  const values = Array.from({ length: 500 }, (_, at) => [`${at}`.padEnd(100, 'x'), asValue(1)])
  expect(toMermaid(graphWith(Object.fromEntries(values)))).toMatch(/%% .*too large.* 0 edges/)
})
