import type { Loose } from './types.js'

// biome-ignore lint/complexity/noBannedTypes: it is awilix's signature
type AnyFunction = Function

export function isFunction(value: unknown): value is AnyFunction {
  return typeof value === 'function'
}

/** True for `class` syntax, and for a `function` whose name doesn't start in lower case. */
export function isClass(fn: AnyFunction): boolean {
  if (!isFunction(fn)) return false
  const source = Function.prototype.toString.call(fn)
  if (/^class[\s{/]/.test(source)) return true
  const initial = /^function(?:\s|\/\*[^*]*\*\/|\/\/.*\n)+([^\s(*/])/.exec(source)?.[1]
  return initial !== undefined && initial === initial.toUpperCase()
}

export function flatten<T>(lists: T[][]): T[] {
  return lists.flat()
}

export function last<T>(list: T[]): T {
  return list.at(-1) as T
}

export function uniq<T>(list: T[]): T[] {
  return [...new Set(list)]
}

export function nameValueToObject(
  name: string | symbol | object,
  value?: Loose,
): Record<string | symbol, Loose> {
  return typeof name === 'string' || typeof name === 'symbol' ? { [name]: value } : name
}

/** Anything but ASCII letters and digits parts words, as a change of case does. */
export function camelCase(text: string): string {
  const words = text.split(/[^a-zA-Z\d]+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/)
  const [first = '', ...rest] = words.filter(Boolean).map((word) => word.toLowerCase())
  const later = rest.map((word) =>
    /^\d/.test(word) ? `_${word}` : word.charAt(0).toUpperCase() + word.slice(1),
  )
  return first + later.join('')
}
