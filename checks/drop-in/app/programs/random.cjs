// Seeded random containers. Each step's result, and every build and disposal, goes in the transcript.
const { createHash } = require('node:crypto')
const { aliasTo, asClass, asFunction, asValue, createContainer } = require('awilix')
const { attempt, print } = require('../transcript.cjs')

process.removeAllListeners('warning')
const FIRST_SEED = Number(process.env.SEED ?? 1)
const RUNS = Number(process.env.RUNS ?? 1500)
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h']
/** Enough for a request to be compiled. */
const HOT_REQUESTS = 150

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0
    return (Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32
  }
  return { chance: (p) => next() < p, pick: (list) => list[Math.floor(next() * list.length)] }
}

/** The source of a class or factory that takes `needs` in one of the ways that people write. */
function sourceOf({ chance, pick }, needs, classic, isClass) {
  const defaulted = needs.map((name) => (chance(0.12) ? `${name} = 'default'` : name))
  const [parameters, values] = classic
    ? [defaulted.join(), needs]
    : pick([
        [`{ ${defaulted} }`, needs],
        [`{ ${needs} }`, needs],
        ['opts', needs.map((name) => `opts.${name}`)],
      ])
  const made = `made([${values}])`
  if (!isClass)
    return pick([`(${parameters}) => ${made}`, `function f(${parameters}) { return ${made} }`])
  const body = `(${parameters}) { this.id = ${made}.id }`
  const base = `class { constructor${body} }`
  return pick([base, `((Base) => class extends Base {})(${base})`, `function Old${body}`])
}

class Trial {
  log = []
  serial = 0

  constructor(seed) {
    this.random = randomFrom(seed)
    // Where a scope can lend to a singleton, the two differ by design. Each kind rules that out.
    this.kind = this.random.pick(['strict', 'root only', 'layered', 'layered'])
    this.mode = this.random.pick(['PROXY', 'CLASSIC'])
    this.root = createContainer({ injectionMode: this.mode, strict: this.kind === 'strict' })
    this.containers = [this.root]
  }

  /** Layered: the last names are the root's alone, and only they may be singletons. */
  isShared(name) {
    return this.kind === 'layered' && name >= 'f'
  }

  lifetimeFor(name) {
    if (this.kind !== 'layered') return this.random.pick(['TRANSIENT', 'SCOPED', 'SINGLETON'])
    return this.random.pick([
      'TRANSIENT',
      ...Array(2).fill(this.isShared(name) ? 'SINGLETON' : 'SCOPED'),
    ])
  }

  resolverFor(name) {
    const { chance, pick } = this.random
    const later = NAMES.filter(
      (other) => other > name || (this.kind === 'root only' && chance(0.05)),
    )
    if (chance(0.15)) return asValue({ id: `value${++this.serial}` })
    if (later.length > 0 && chance(0.1)) return aliasTo(pick(later))

    const needs = later.filter(() => chance(0.35))
    if (chance(0.3)) needs.reverse()
    const fails = chance(0.02)
    const made = (values) => {
      if (fails) throw new RangeError(name)
      const id = `${name}${++this.serial}`
      this.log.push(`${id}(${values.map((value) => value?.id ?? value)})`)
      return { id }
    }
    const options = { lifetime: this.lifetimeFor(name), isLeakSafe: chance(0.3) }
    if (chance(0.4)) options.dispose = this.disposer()
    if (chance(0.08)) {
      return { ...options, resolve: (from) => made(needs.map((key) => from.resolve(key))) }
    }
    if (chance(0.25)) options.injectionMode = pick(['PROXY', 'CLASSIC'])
    const local = pick(NAMES)
    if (chance(0.12)) options.injector = () => ({ [local]: 'local' })
    const isClass = chance(0.5)
    const classic = (options.injectionMode ?? this.mode) === 'CLASSIC'
    const source = sourceOf(this.random, needs, classic, isClass)
    return (isClass ? asClass : asFunction)(new Function('made', `return ${source}`)(made), options)
  }

  disposer() {
    const style = this.random.pick(['sync', 'sync', 'async', 'async', 'throws'])
    return (value, ...more) => {
      this.log.push(`dispose ${value.id} ${more.length}`)
      if (style === 'throws') throw new RangeError(value.id)
      if (style === 'sync') return undefined
      return new Promise(setImmediate).then(() => this.log.push(`disposed ${value.id}`))
    }
  }

  register(container, name) {
    if (container !== this.root && this.isShared(name)) return 'skipped'
    const resolver = this.resolverFor(name)
    if (this.random.chance(0.5)) container.register(name, resolver)
    else container.register({ [name]: resolver })
    return container.getRegistration(name) === resolver
  }

  async requests(parent) {
    const before = this.log.length
    const name = this.random.pick(NAMES)
    const input = this.random.pick(['c', 'd', 'e'])
    for (let count = 0; count < HOT_REQUESTS; count++) {
      const scope = parent.createScope()
      if (count % 50 !== 49) scope.register({ [input]: asValue(`user${count}`) })
      this.log.push(attempt(() => scope.resolve(name)?.id))
      this.log.push(await attempt(() => scope.dispose({ mode: 'SERIAL' })))
    }
    return createHash('sha1').update(this.log.splice(before).join()).digest('base64')
  }

  step() {
    const { chance, pick } = this.random
    const container = pick(this.containers)
    const name = pick(NAMES)
    const hasScopes = this.kind !== 'root only'
    const steps = {
      resolve: () => container.resolve(name, { allowUnregistered: chance(0.3) })?.id,
      cradle: () => container.cradle[name]?.id,
      register: () => this.register(container, name),
      scope: () => hasScopes && this.containers.push(container.createScope()),
      build: () => container.build(this.resolverFor('a'))?.id,
      list: () => [Object.keys(container.registrations), container.hasRegistration(name)].join(),
      cache: () =>
        [...container.cache]
          .map(([key, { value }]) => `${key}=${value.id}`)
          .sort()
          .join(),
      evict: () => container.cache.delete(name),
      requests: () => hasScopes && chance(0.1) && this.requests(container),
      dispose: () => chance(0.3) && container.dispose({ mode: pick(['SERIAL', undefined]) }),
    }
    const kind = pick([
      ...Object.keys(steps),
      ...Array(3).fill(['resolve', 'cradle']).flat(),
      'scope',
    ])
    this.log.push(`${kind} ${name} in ${this.containers.indexOf(container)}`)
    return attempt(steps[kind])
  }

  async run() {
    for (const name of NAMES) if (this.random.chance(0.92)) this.register(this.root, name)
    for (let count = 0; count < 40; count++) this.log.push(await this.step())
    for (const container of this.containers.reverse()) {
      this.log.push(await attempt(() => container.dispose()))
    }
    return this.log
  }
}

async function main() {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
    const trial = new Trial(seed)
    for (const [at, entry] of (await trial.run()).entries()) {
      print(`seed ${seed} (${trial.kind}) #${at}`, entry)
    }
  }
  console.log('done')
}

main()
