import {
  aliasTo,
  asAsync,
  asClass,
  asFunction,
  asInput,
  asSignal,
  asValue,
  createContainer,
  createToken,
} from '@scopewire/core'
import { graphOf, toDot, toMermaid } from '@scopewire/core/inspect'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'

const needing = (...keys) => asFunction(() => ({})).needs(...keys)
const pick = (items, ...fields) => items.map((item) => fields.map((field) => item[field]))

function problemsOf(container) {
  try {
    container.validate()
    return []
  } catch (error) {
    return error.problems
  }
}

test('gives nodes, edges and problems as plain data', () => {
  const graph = graphOf(
    createContainer().register({ todos: asFunction(({ db, cache = 0 }) => [db, cache]).scoped() }),
  )
  const node = { keyType: 'string', depth: 0, unchecked: false }
  expect(graph).toStrictEqual({
    nodes: [
      { ...node, id: 'n0', name: 'todos', kind: 'function', lifetime: 'SCOPED' },
      { ...node, id: 'n1', name: 'db', kind: 'missing', lifetime: null },
      { ...node, id: 'n2', name: 'cache', kind: 'missing', lifetime: null },
    ],
    edges: [
      { id: 'e0', from: 'n0', to: 'n1', kind: 'needs', optional: false },
      { id: 'e1', from: 'n0', to: 'n2', kind: 'needs', optional: true },
    ],
    problems: [
      {
        code: 'MISSING_KEY',
        message: expect.stringContaining('todos -> db'),
        node: 'n0',
        edges: ['e0'],
      },
    ],
  })
  expect(JSON.parse(JSON.stringify(graph))).toStrictEqual(graph)
})

test('describes every kind, builds nothing and shows no value', () => {
  const build = vi.fn(() => 'hunter2')
  const graph = graphOf(
    createContainer().register({
      value: asValue('hunter2'),
      input: asInput().default('hunter2'),
      signal: asSignal(),
      async: asAsync(() => build()).singleton(),
      class: asClass(class {}),
      alias: aliasTo('async'),
      custom: { resolve: build, lifetime: 'SCOPED' },
      opaque: asFunction((deps) => build(deps)),
      injected: asFunction(({ local }) => local).inject(build),
    }),
  )
  expect(pick(graph.nodes, 'kind', 'lifetime', 'unchecked')).toEqual([
    ['value', 'SINGLETON', false],
    ['input', 'SCOPED', false],
    ['signal', 'SCOPED', false],
    ['async', 'SINGLETON', false],
    ['class', 'TRANSIENT', false],
    ['alias', null, false],
    ['custom', 'SCOPED', true],
    ['function', 'TRANSIENT', true],
    ['function', 'TRANSIENT', true],
    ['missing', null, false],
  ])
  expect(graph.problems).toEqual([])
  expect(build).not.toHaveBeenCalled()
  expect(JSON.stringify(graph) + toMermaid(graph) + toDot(graph)).not.toContain('hunter2')
})

test('keeps apart keys with one name', () => {
  class Db {}
  const keys = ['Db', Symbol('Db'), createToken('Db'), Db]
  const container = createContainer()
  for (const key of keys) container.register(key, asValue(1))
  const graph = graphOf(container.register('user', needing(...keys, Symbol('Db'))))
  expect(pick(graph.nodes, 'name', 'keyType', 'kind')).toEqual([
    ['Db', 'string', 'value'],
    ['Db', 'symbol', 'value'],
    ['Db', 'symbol', 'value'],
    ['Db', 'class', 'value'],
    ['user', 'string', 'function'],
    ['Db', 'symbol', 'missing'],
  ])
  expect(graph.edges.map((edge) => edge.to)).toEqual(['n0', 'n1', 'n2', 'n3', 'n5'])
})

test('gives a list, its items and its decorator a node each', () => {
  const graph = graphOf(
    createContainer()
      .registerValue({ log: 1 })
      .append('plugins', asValue(1))
      .append('plugins', needing('log').scoped())
      .decorate('plugins', (inner, { log }) => [inner, log]),
  )
  const kindOf = (id) => graph.nodes.find((node) => node.id === id).kind
  expect(graph.edges.map(({ from, kind, to }) => `${kindOf(from)} ${kind} ${kindOf(to)}`)).toEqual([
    'decorator wraps list',
    'decorator needs value',
    'list item value',
    'list item function',
    'function needs value',
  ])
})

test("shows a scope's own registrations beside those of the root that singletons still use", () => {
  const root = createContainer().register({
    log: asValue('root'),
    user: asInput(),
    pool: needing('log').singleton(),
    todos: needing('log', 'user').scoped(),
  })
  const graph = graphOf(root.createScope().createScope().registerValue({ log: 'own', user: 'ann' }))
  expect(pick(graph.nodes, 'name', 'kind', 'depth')).toEqual([
    ['log', 'value', 2],
    ['user', 'input', 2],
    ['pool', 'function', 0],
    ['todos', 'function', 2],
    ['log', 'value', 0],
  ])
  expect(graph.edges.map(({ from, to }) => `${from} ${to}`)).toEqual(['n2 n4', 'n3 n0', 'n3 n1'])
})

test('reports what validate does, with edges that lead to each fault', () => {
  const key = fc.constantFrom(...'abcdef')
  const service = fc.tuple(fc.constantFrom('singleton', 'scoped', 'transient'), fc.uniqueArray(key))
  const seen = new Set()
  const agrees = (services) => {
    const container = createContainer()
    for (const [name, [lifetime, keys]] of Object.entries(services)) {
      container.register(name, needing(...keys)[lifetime]())
    }
    const { nodes, edges, problems } = graphOf(container)
    const errors = problemsOf(container)
    expect(pick(problems, 'code', 'message')).toEqual(pick(errors, 'code', 'message'))
    for (const [at, problem] of problems.entries()) {
      seen.add(problem.code)
      const steps = problem.edges.map((id) => edges.find((edge) => edge.id === id))
      const route = [problem.node, ...steps.map((step) => step.to)]
      expect(steps.map((step) => step.from)).toEqual(route.slice(0, -1))
      const names = route.map((id) => nodes.find((node) => node.id === id).name)
      expect(names).toEqual(errors[at].path.slice(-names.length))
    }
  }
  fc.assert(fc.property(fc.dictionary(key, service), agrees), { seed: 1, numRuns: 200 })
  expect([...seen].sort()).toEqual(['CAPTURED_DEPENDENCY', 'CYCLE', 'MISSING_KEY'])
})

test('handles a chain deeper than the stack', () => {
  const container = createContainer().registerValue({ s20000: 1 })
  for (let at = 0; at < 20_000; at++) container.register(`s${at}`, needing(`s${at + 1}`))
  expect(toMermaid(graphOf(container)).match(/-->/g)).toHaveLength(20_000)
})

test('refuses anything but a container', () => {
  expect(() => graphOf({})).toThrow('graphOf expects a container')
})
