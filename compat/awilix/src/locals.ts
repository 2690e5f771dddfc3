// What `.inject()` gives to one consumer. The injector's object is read late, as it may have getters.
import { describeLocal, type Locals, type Scope } from '@scopewire/core/dialect'
import type { Name } from './types.js'

export const LISTED: PropertyDescriptor = { enumerable: true, configurable: true }

const INJECTED = Symbol('injected')

/** A cradle that gives what `given` has ahead of what `cradle` has. */
export function withInjected(cradle: object, given: object): object {
  const names = (): string[] => [...new Set([...Object.keys(cradle), ...Object.keys(given)])]
  return new Proxy(cradle, {
    get(_cradle, name) {
      if (name === Symbol.iterator) return () => names().values()
      return Reflect.get(name in given ? given : cradle, name)
    },
    ownKeys: names,
    getOwnPropertyDescriptor: (_cradle, name) =>
      Object.hasOwn(given, name) ? LISTED : Reflect.getOwnPropertyDescriptor(cradle, name),
  })
}

/** For core to pass by position. */
export function localsByName(given: object, names: readonly unknown[]): object {
  const known = (names as Name[]).filter((name) => name in given)
  return Object.fromEntries(known.map((name) => [name, Reflect.get(given, name)]))
}

/** For core to hand back to `withLocals`. The names tell it what not to build or await. */
export function localsByCradle(given: object, declared: Iterable<unknown>): object {
  const names = [...Object.keys(given), ...(declared as Name[])].filter((name) => name in given)
  return { ...Object.fromEntries(names.map((name) => [name, undefined])), [INJECTED]: given }
}

/** A cradle with the values that core has for one consumer. */
export function withLocals(scope: Scope, locals: Locals): object {
  const given = locals.get(INJECTED) as object | undefined
  const built = Object.create(null)
  for (const [name, value] of locals) {
    const isName = typeof name === 'string' || (typeof name === 'symbol' && name !== INJECTED)
    if (isName) Object.defineProperty(built, name, { ...describeLocal(value, scope), ...LISTED })
  }
  const withBuilt = withInjected(scope.cradle, built)
  return given ? withInjected(withBuilt, given) : withBuilt
}
