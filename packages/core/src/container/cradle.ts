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
      return read(this.#owner)
    }
  }

  static trap<Owner>(read: (owner: Owner, name: Name) => unknown): ProxyHandler<object>['get'] {
    return (_target, name, cradle) =>
      #owner in cradle ? read(cradle.#owner as never, name) : undefined
  }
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
    this.forget()
  }

  add(name: Name, read: (owner: Owner) => unknown): void {
    if (this.room-- === 0) {
      const prototype = Object.create(this.fallback)
      Object.setPrototypeOf(this.last, prototype)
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
