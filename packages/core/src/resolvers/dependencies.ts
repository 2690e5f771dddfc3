import type { Key } from '../types/index.js'
import { type Pattern, readPattern } from './pattern.js'
import type { Definition } from './resolver.js'

export interface Dependencies {
  /** Each key, and whether it is optional. */
  readonly keys: ReadonlyMap<Key, boolean>
  /** There may be more than these. */
  readonly opaque: boolean
  readonly rest: boolean
}

const cache = new WeakMap<Definition, Dependencies>()

/** What a resolver will ask for, as far as that is known without running it. */
export function dependenciesOf(definition: Definition): Dependencies {
  const { kind, target, wiring } = definition
  const callable = kind === 'class' || kind === 'function' || kind === 'async'
  if (callable && !wiring) return readPattern(target as object, 0)
  if (kind === 'decorator') return readPattern(target as object, 1)
  let found = cache.get(definition)
  if (!found) {
    const keys = new Map<Key, boolean>(kind === 'alias' ? [[target as Key, false]] : [])
    found = callable ? readWiring(definition) : { keys, opaque: kind === 'custom', rest: false }
    cache.set(definition, found)
  }
  return found
}

function readWiring({ target, wiring = {} }: Definition): Dependencies {
  const { args, needs, optional, inits = [], params } = wiring
  const patterns: Pattern[] = inits.map((init) => readPattern(init, 1))
  if (!args) patterns.unshift(readPattern(target as object, 0))

  const keys = new Map<Key, boolean>()
  for (const key of [...(needs ?? []), ...(args ?? [])]) keys.set(key, false)
  for (const pattern of patterns) {
    for (const [key, hasDefault] of pattern.keys)
      keys.set(key, hasDefault && keys.get(key) !== false)
  }
  for (const key of optional ?? []) keys.set(key, true)
  for (const name of params?.keys() ?? []) keys.delete(name)
  for (const param of params?.values() ?? []) if ('key' in param) keys.set(param.key, false)

  const declared = needs !== undefined || optional !== undefined
  return {
    keys,
    opaque: !declared && patterns.some((pattern) => pattern.opaque),
    rest: patterns.some((pattern) => pattern.rest),
  }
}
