// Turns the model's specs into real resolvers.
import {
  aliasTo,
  asAsync,
  asClass,
  asFunction,
  asInput,
  asValue,
  createToken,
} from '@scopewire/core'

/** Keys by rank. Most dependencies point down the ranks, so that most graphs can be built. */
export const KEYS = ['a', Symbol('b'), 'constructor', class D {}, 'e', createToken('f'), 'g', 'h']

export class Failure extends Error {
  name = 'Failure'
}

/** Compiles real source, since that is what the container reads. */
function compile(deps, source, make) {
  const pattern = deps.map(
    ({ key, optional }, at) => `${key}: d${at}${optional ? ' = undefined' : ''}`,
  )
  const values = deps.map((_, at) => `d${at}`)
  return new Function('make', `return ${source(`{ ${pattern} }`, `[${values}]`)}`)(make)
}

/** The spec's factory, and the modifiers that tell the container what it takes. */
function wired({ kind, style, deps }, make) {
  const as = kind === 'async' ? asAsync : asFunction
  const keys = deps.map(({ key }) => key)
  const optional = deps.filter((dep) => dep.optional).map(({ key }) => key)
  if (style === 'args' || keys.some((key) => typeof key === 'function')) {
    return as((...values) => make(values))
      .args(...keys)
      .optional(...optional)
  }
  if (style === 'needs' || keys.some((key) => typeof key === 'symbol')) {
    return as((cradle) => make(keys.map((key) => cradle[key])))
      .needs(...keys)
      .optional(...optional)
  }
  if (style === 'class' && kind !== 'async') {
    return asClass(
      compile(deps, (p, v) => `class { constructor(${p}) { return make(${v}) } }`, make),
    )
  }
  return as(compile(deps, (p, v) => `(${p}) => make(${v})`, make))
}

export function resolverFor(spec, { log, born }) {
  const { id, kind, lifetime, deps } = spec
  if (kind === 'value') return asValue(id)
  if (kind === 'input') return spec.hasDefault ? asInput().default(id) : asInput()
  if (kind === 'alias') return aliasTo(deps[0].key)

  const make = (values) => {
    if (spec.fails) throw new Failure()
    return { id, deps: values }
  }
  const makeLater = async (values) => {
    for (let tick = 0; tick < spec.ticks; tick++) await undefined
    return make(values)
  }
  const finish = (value) => born.push(value) && value
  const either = (result) => (spec.ticks % 2 ? Promise.resolve(result) : result)

  // An async build has finished when its `.init` runs, some ticks after its factory has.
  let resolver =
    kind === 'async'
      ? wired(spec, makeLater).init(finish)
      : wired(spec, (values) => finish(make(values)))
  if (spec.commits) resolver = resolver.committer((value) => either(log.push(['commit', value])))
  return resolver[lifetime]().disposer((value, { ok, committed }) =>
    either(log.push(['dispose', value, ok, committed])),
  )
}

export function decoratorFor({ id, deps }) {
  const source = (pattern, values) => `(inner, ${pattern}) => make([inner, ...${values}])`
  return compile(deps, source, (values) => ({ id, deps: values }))
}
