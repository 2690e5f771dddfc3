// What `.inject()` gives to one consumer.
import type { Name } from './types.js'

export type Locals = ReadonlyMap<unknown, unknown>

/** Inherited members count, so that an injector may return an instance of a class. */
export function localsFrom(given: object): Record<Name, unknown> {
  const locals: Record<Name, unknown> = Object.create(null)
  let level: object | null = given
  do {
    for (const name of Reflect.ownKeys(level)) {
      if (name === 'constructor' || name === Symbol.iterator || name in locals) continue
      locals[name] = Reflect.get(given, name)
    }
    level = Object.getPrototypeOf(level)
    // Each realm has its own `Object.prototype`.
  } while (level !== null && !Object.hasOwn(level, 'isPrototypeOf'))
  return locals
}

export const LISTED: PropertyDescriptor = { enumerable: true, configurable: true }

/** A cradle that gives `locals` ahead of what `cradle` has. */
export function withLocals(cradle: object, locals: Locals): object {
  const names = (): string[] => [
    ...new Set([...Object.keys(cradle), ...locals.keys()].filter((key) => typeof key === 'string')),
  ]
  return new Proxy(cradle, {
    get(_cradle, name) {
      if (locals.has(name)) return locals.get(name)
      return name === Symbol.iterator ? () => names().values() : Reflect.get(cradle, name)
    },
    ownKeys: names,
    getOwnPropertyDescriptor: (_cradle, name) =>
      locals.has(name) ? LISTED : Reflect.getOwnPropertyDescriptor(cradle, name),
  })
}
