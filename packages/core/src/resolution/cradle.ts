// A cradle is a plain object under a chain of prototypes with a getter per key in use, which lets
// V8 inline each destructuring. A Proxy ends the chain and sees only the keys without a getter.
import { invalid } from '../errors/arguments.js'

export type Name = string | symbol

/** V8 slows down on a prototype with about a thousand getters, so they go on several. */
const GETTERS_PER_PROTOTYPE = 256

export class Cradle<Owner> {
  // Private, so that spread and Object.assign copy nothing.
  readonly #owner: Owner

  constructor(owner: Owner) {
    this.#owner = owner
  }

  static getter<Owner>(read: (owner: Owner) => unknown): () => unknown {
    return function (this: Cradle<Owner>) {
      return read(#owner in this ? this.#owner : (Cradle.ownerBehind(this) ?? refuseProxy()))
    }
  }

  static trap<Owner>(read: (owner: Owner, name: Name) => unknown): ProxyHandler<object>['get'] {
    return (_target, name, receiver) => {
      // Not on a prototype, where `in` would see it and take a cradle for a list.
      if (name === Symbol.iterator) return iterateNothing
      const owner = Cradle.ownerBehind<Owner>(receiver)
      if (owner !== undefined) return read(owner, name)
      return isProbe(name) || isPrototype(receiver) ? undefined : refuseProxy()
    }
  }

  /** Finds the cradle that `receiver` is, or inherits from. */
  static ownerBehind<Owner>(receiver: object | null): Owner | undefined {
    if (receiver === null) return undefined
    if (#owner in receiver) return receiver.#owner as never
    return Cradle.ownerBehind(Object.getPrototypeOf(receiver))
  }
}

const iterateNothing = (): Iterator<never> => [][Symbol.iterator]()

/** Debuggers and loggers read the shared prototypes too. */
const prototypes = new WeakSet<object>()
const isPrototype = (receiver: object): boolean => prototypes.has(receiver)

function refuseProxy(): never {
  throw invalid(
    "A cradle can't be read through a Proxy that passes on its receiver. Give the Proxy a trap: get: (cradle, key) => cradle[key].",
  )
}

const label = (): string => '[Cradle]'
const ALWAYS_THERE: PropertyDescriptorMap = {
  [Symbol.toPrimitive]: { value: label },
  [Symbol.for('nodejs.util.inspect.custom')]: { value: label },
}

/** Whether the language or a logger reads this name from any object that it is given. */
export function isProbe(name: Name): boolean {
  if (typeof name === 'symbol') return /^(Symbol|nodejs|Deno)\./.test(name.description ?? '')
  return ['then', 'toJSON', 'constructor', 'toString', 'href'].includes(name)
}

/** The prototypes that all cradles of one root share. */
export class CradleLayout<Owner> {
  readonly Cradle = class extends Cradle<Owner> {}
  private readonly fallback: object
  private last: object = this.Cradle.prototype
  private room = 0

  constructor(miss: (owner: Owner, name: Name) => unknown, has: (name: Name) => boolean) {
    this.fallback = new Proxy(Object.create(null), {
      get: Cradle.trap(miss),
      has: (_target, name) => has(name),
      set: () => {
        throw invalid('A cradle is read-only. Use register() or registerValue().')
      },
    })
    Reflect.deleteProperty(this.Cradle.prototype, 'constructor')
    Object.defineProperties(this.Cradle.prototype, ALWAYS_THERE)
    prototypes.add(this.Cradle.prototype).add(this.fallback)
    this.forget()
  }

  add(name: Name, read: (owner: Owner) => unknown): void {
    if (this.room-- === 0) {
      const prototype = Object.create(this.fallback)
      Object.setPrototypeOf(this.last, prototype)
      prototypes.add(prototype)
      // V8 leaves a prototype that joins a chain in use as a slow dictionary, until it is enumerated.
      for (const _key in prototype) break
      this.last = prototype
      this.room = GETTERS_PER_PROTOTYPE - 1
    }
    Object.defineProperty(this.last, name, { get: Cradle.getter(read) })
  }

  /** Drops every getter. They come back on their next use. */
  forget(): void {
    this.last = Object.setPrototypeOf(this.Cradle.prototype, this.fallback)
    this.room = 0
  }
}
