// Finds who took the cradle for something else, as `constructor(db, log)` does without `.args`.
import type { Suspect } from '../errors/wiring.js'
import { visibleFrom } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import type { Registry } from '../registry/registry.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { currentBuild } from './stack.js'

const handlers = new WeakMap<Registry, Map<unknown, Registration>>()

/** A handler's class is under no key, so it wouldn't be found otherwise. */
export function noteHandler(registration: Registration): void {
  const { kind, target } = registration.definition
  if (kind !== 'class' || (target as () => void).length < 2) return
  const { registry } = registration.owner
  handlers.set(registry, (handlers.get(registry) ?? new Map()).set(target, registration))
}

/** The consumer that is being built or, since a method may read `key` later, one whose source does. */
export function suspectFor(scope: Scope, key: Key): Suspect | undefined {
  const building = currentBuild()
  const reading = building && dependenciesOf(building.definition)
  if (reading?.keys.has(key)) return undefined
  const others = [...visibleFrom(scope).values(), ...(handlers.get(scope.registry)?.values() ?? [])]
  const suspect =
    building?.definition.isPlain && reading?.opaque
      ? building
      : others.find(({ definition }) => {
          const found = dependenciesOf(definition)
          return found.opaque && found.parameters && found.hints.has(key as string)
        })
  return suspect && { key: suspect.key, parameters: dependenciesOf(suspect.definition).parameters }
}
