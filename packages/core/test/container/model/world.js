// Applies each step to a real container and to the model, and compares them.
import assert from 'node:assert/strict'
import { createContainer } from '@scopewire/core'
import { specFor } from './arbitraries.js'
import { ModelContainer, Refusal } from './model.js'
import { decoratorFor, KEYS, resolverFor } from './resolvers.js'

async function attempt(action) {
  try {
    return { value: await action() }
  } catch (error) {
    return { error: error instanceof Refusal ? error.message : error.name }
  }
}

function markIntercepted(_key, next) {
  const mark = (value) => Object.assign(value, { intercepted: true })
  const result = next()
  return result instanceof Promise ? result.then(mark) : mark(result)
}

export class World {
  log = []
  modelLog = []
  /** Real instances, in the order in which their builds finished. */
  born = []
  /** Pairs each real instance with the model's, both ways. */
  twins = new Map()
  pairs = [{ real: createContainer(), model: new ModelContainer(undefined, this.modelLog) }]
  lastId = 0

  constructor(root, seen) {
    this.seen = seen
    const [{ real, model }] = this.pairs
    for (const [rank, raw] of root.entries()) {
      if (!raw) continue
      const spec = specFor(raw, rank, ++this.lastId)
      real.register(KEYS[rank], resolverFor(spec, this))
      model.register(KEYS[rank], spec)
    }
    this.pairs.push({ real: real.createScope(), model: new ModelContainer(model, this.modelLog) })
  }

  get open() {
    return this.pairs.filter(({ model }) => !model.closed)
  }

  /** The same shape, and the same object wherever the model has the same object. */
  expectTwins(real, model) {
    if (typeof model !== 'object') return assert.equal(real, model)
    if (Array.isArray(model)) {
      assert.equal(real.length, model.length)
      for (const at of model.keys()) this.expectTwins(real[at], model[at])
      return
    }
    if (this.twins.has(real) || this.twins.has(model))
      return assert.ok(this.twins.get(real) === model, 'identity')
    this.twins.set(real, model).set(model, real)
    this.expectTwins(
      [real.id, real.intercepted, real.deps],
      [model.id, model.intercepted, model.deps],
    )
  }

  async compare(verb, onReal, onModel) {
    const [real, model] = [await attempt(onReal), await attempt(onModel)]
    assert.equal(real.error, model.error)
    this.expectTwins(this.log.splice(0), this.modelLog.splice(0))
    this.seen.add(`${verb} ${model.error ?? 'ok'}`)
    return [real.value, model.value]
  }

  async dispose({ real, model }) {
    for (const child of this.open.filter((pair) => pair.model.parent === model))
      await this.dispose(child)
    await this.compare(
      'dispose',
      () => real.dispose(),
      () => model.dispose(),
    )
  }

  async apply({ verb, at, rank, raw }) {
    const pair = this.open[at % this.open.length]
    const { real, model } = pair
    const key = KEYS[rank]
    const spec = (changes) => specFor({ ...raw, ...changes }, rank, this.lastId)
    const both = (onReal, onModel) => this.compare(verb, onReal, onModel)
    this.lastId++

    switch (verb) {
      case 'resolve':
      case 'cradle':
      case 'resolveAsync': {
        // "constructor" is what loggers probe for, so a cradle doesn't refuse it outside a build.
        const viaCradle =
          typeof key !== 'function' && (key !== 'constructor' || model.visible.has(key))
        const get =
          verb !== 'cradle'
            ? () => real[verb](key)
            : () => (viaCradle ? real.cradle[key] : real.resolve(key))
        return this.expectTwins(
          ...(await both(get, () => model.resolve(key, verb === 'resolveAsync'))),
        )
      }
      case 'register':
      case 'use': {
        const register = (container) => container.register(key, resolverFor(spec(), this))
        return both(
          () => (verb === 'use' ? real.use(register) : register(real)),
          () => model.register(key, spec()),
        )
      }
      case 'registerValue':
        return both(
          () => real.registerValue(key, this.lastId),
          () => model.register(key, spec({ kind: 'value' })),
        )
      case 'append': {
        const item = spec(raw.kind === 'input' ? { kind: 'value' } : {})
        return both(
          () => real.append(key, resolverFor(item, this)),
          () => model.append(key, item),
        )
      }
      case 'decorate': {
        const wrapper = spec({ kind: 'decorator' })
        return both(
          () => real.decorate(key, decoratorFor(wrapper)),
          () => model.decorate(key, wrapper),
        )
      }
      case 'intercept':
        model.intercepting = true
        return real.intercept(markIntercepted)
      case 'createScope':
        return this.pairs.push({
          real: real.createScope(),
          model: new ModelContainer(model, this.modelLog),
        })
      case 'fork':
        return this.pairs.push({ real: real.fork(), model: model.fork() })
      case 'rollback':
        model.vetoed = true
        return real.rollback()
      case 'dispose':
        return pair === this.pairs[0] ? undefined : this.dispose(pair)
      case 'commit':
        return (
          model.parent &&
          both(
            () => real.commit(),
            () => model.commit(),
          )
        )
      default:
        if (model.parent) return
        for (const child of this.open.filter((other) => other.model.parent === model))
          await this.dispose(child)
        return both(
          () => real[verb](),
          () => model[verb](),
        )
    }
  }

  async end() {
    for (const root of this.open.filter(({ model }) => !model.parent)) await this.dispose(root)
  }
}
