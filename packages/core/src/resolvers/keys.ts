import { invalid, unexpected } from '../errors/arguments.js'
import type { Key } from '../types/index.js'

export function expectKey(key: unknown): Key {
  if (typeof key === 'string') {
    if (key !== 'then' && key !== 'toJSON') return key
    throw invalid(`"${key}" can't be a key: await and JSON.stringify read it. Choose another name.`)
  }
  if (typeof key === 'symbol' || typeof key === 'function') return key as Key
  throw unexpected('The container', 'a string, symbol, class or token as a key', key)
}

/** A map's own keys, symbols included. */
export function keysOf(map: object): (string | symbol)[] {
  const names: (string | symbol)[] = Object.keys(map)
  const symbols = Object.getOwnPropertySymbols(map)
  if (symbols.length === 0) return names
  // Leaves out hidden marks, such as a module's Symbol.toStringTag.
  return names.concat(symbols.filter((symbol) => ({}).propertyIsEnumerable.call(map, symbol)))
}

export function createToken(name: string): symbol {
  if (typeof name !== 'string') throw unexpected('createToken', 'a name', name)
  return Symbol(name)
}
