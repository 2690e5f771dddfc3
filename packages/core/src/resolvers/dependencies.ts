import type { Key } from '../types/index.js'
import { addKey, NO_HINTS, type Pattern, readPattern, withHints } from './pattern.js'
import type { Definition } from './resolver.js'

/** Only a class or factory without dependency modifiers can be `exact`. */
export type Dependencies = Pattern<Key>

const cache = new WeakMap<Definition, Dependencies>()

/** What a resolver will ask for, as far as that is known without running it. */
export function dependenciesOf(definition: Definition): Dependencies {
  const { kind, target, wiring } = definition
  if (!wiring && (kind === 'class' || kind === 'async')) return readPattern(target as object, 0)
  if (!wiring && kind === 'function' && !isAsync(target)) return readPattern(target as object, 0)
  let found = cache.get(definition)
  if (!found) {
    found = readDefinition(definition)
    cache.set(definition, found)
  }
  return found
}

/** Its keys and its hints. */
export function keysRead(definition: Definition): Key[] {
  const { keys, hints } = dependenciesOf(definition)
  return [...keys.keys(), ...hints]
}

/**
 * An async function rejects when a dependency fails, where building that beforehand would throw.
 * Under `asFunction` the caller sees the difference, so it isn't `exact` there.
 */
function isAsync(fn: unknown): boolean {
  return (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction'
}

function readDefinition({ kind, target, wiring = {} }: Definition): Dependencies {
  const { args, needs, optional, inits = [], params } = wiring
  const patterns = inits.map((init) => readPattern(init, 1))
  const takesCradle = !args && (kind === 'class' || kind === 'function' || kind === 'async')
  if (takesCradle || kind === 'decorator') {
    patterns.unshift(readPattern(target as object, takesCradle ? 0 : 1))
  }

  const keys = new Map<Key, boolean>(kind === 'alias' ? [[target as Key, false]] : [])
  for (const key of [...(needs ?? []), ...(args ?? [])]) keys.set(key, false)
  for (const pattern of patterns) {
    for (const [key, hasDefault] of pattern.keys) addKey(keys, key, hasDefault)
  }
  for (const key of optional ?? []) keys.set(key, true)
  for (const name of params?.keys() ?? []) keys.delete(name)
  for (const param of params?.values() ?? []) if ('key' in param) keys.set(param.key, false)

  const keepsCradle = patterns.some((pattern) => pattern.opaque)
  const declared = needs !== undefined || optional !== undefined
  const found: Dependencies = {
    keys,
    hints: NO_HINTS,
    opaque: kind === 'custom' || (keepsCradle && !declared),
    rest: patterns.some((pattern) => pattern.rest),
    exact: false,
    parameters: takesCradle ? patterns[0]?.parameters : undefined,
  }
  // A bare `.needs()` says that there is nothing more to wait for.
  if (!keepsCradle || needs?.length === 0) return found
  return withHints(found, () =>
    patterns.flatMap((pattern) => [...pattern.hints]).filter((name) => !params?.has(name)),
  )
}
