import { asClass, asFunction, asInput } from '@scopewire/core'
import { parseExpressionAt } from 'acorn'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { wire } from './helpers.js'
import { sources } from './pattern-sources.js'

/** What the container makes of a resolver's signature, as far as `validate()` shows it. */
function reading(resolver, candidates) {
  const lastKeys = (registrations, code) => {
    try {
      wire(registrations).validate()
      return []
    } catch ({ problems }) {
      return problems
        .filter((problem) => problem.code === code)
        .map(({ path }) => path.at(-1))
        .sort()
    }
  }
  const inputs = Object.fromEntries(candidates.map((key) => [key, asInput()]))
  const rest = lastKeys({ subject: resolver }, 'REST_ELEMENT').length > 0
  return {
    required: lastKeys({ subject: resolver }, 'MISSING_KEY'),
    all: lastKeys({ ...inputs, subject: resolver.singleton() }, 'CAPTURED_DEPENDENCY'),
    rest,
    opaque:
      !rest && wire({ ...inputs, subject: resolver.scoped() }).validate().unchecked.length > 0,
  }
}

function parametersOf(node) {
  if (node.type === 'MemberExpression') return node.object.properties[0].value.params
  if (node.type !== 'ClassExpression') return node.params
  const own = node.body.body.find((member) => member.kind === 'constructor')
  return own?.value.params ?? (node.superClass ? parametersOf(node.superClass) : [])
}

function readingByAcorn(tree) {
  const [parameter] = parametersOf(tree)
  const pattern = parameter?.left ?? parameter
  const properties = pattern?.properties ?? []
  const named = properties.filter(({ type, computed }) => type === 'Property' && !computed)
  const keysOf = (list) => [...new Set(list.map(({ key }) => key.name ?? String(key.value)))].sort()
  const rest = properties.some(({ type }) => type === 'RestElement')
  const unreadable = pattern !== undefined && pattern.type !== 'ObjectPattern'
  return {
    required: keysOf(named.filter(({ value }) => value.type !== 'AssignmentPattern')),
    all: keysOf(named),
    rest,
    opaque: !rest && (unreadable || properties.some(({ computed }) => computed)),
  }
}

it('reads the same keys as a full parser', () => {
  fc.assert(
    fc.property(sources, (source) => {
      const tree = parseExpressionAt(source, 0, { ecmaVersion: 'latest' })
      const target = new Function('x', `return ${source}`)(() => {})
      const resolver = tree.type === 'ClassExpression' ? asClass(target) : asFunction(target)
      const expected = readingByAcorn(tree)
      expect(reading(resolver, [...expected.all, 'decoy'])).toEqual(expected)
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1000) },
  )
})

it.each([
  ['a bound function', (({ db }) => db).bind(null)],
  ['a function that uses arguments', new Function('return arguments[0].db')],
  ['a rest parameter', (...given) => given[0].db],
])('takes %s as opaque, and still resolves it', (_name, factory) => {
  const container = wire({ subject: asFunction(factory) }).registerValue({ db: 1 })
  expect(container.validate().unchecked).toEqual(['subject'])
  expect(container.resolve('subject')).toBe(1)
})
