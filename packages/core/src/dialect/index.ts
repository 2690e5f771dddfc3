// Internal: what @scopewire/awilix builds on. It may change in any release.
import { type Container, createRoot as createPortable } from '../container/container.js'
import type { Dialect } from '../registry/dialect.js'
import { enablePlans } from '../resolution/plans/enable.js'
import type { Scope } from '../scope.js'

export { Container } from '../container/container.js'
export { Recipe } from '../container/host.js'
export { registerOne } from '../container/register.js'
export { quote } from '../errors/wiring.js'
export { type Hook, hookOf } from '../lifecycle/hooks.js'
export { DONE, isThenable } from '../promises.js'
export type { Dialect } from '../registry/dialect.js'
export { install } from '../registry/install.js'
export { find, localsOf, visibleFrom } from '../registry/lookup.js'
export { Registration, registrationOf } from '../registry/registration.js'
export { cache, instanceIn, isCached, shareSlot, uncache } from '../resolution/cache.js'
export { pathFrom } from '../resolution/guards.js'
export type { Instances } from '../resolution/instances.js'
export { describeLocal, type Locals } from '../resolution/invoke.js'
export { build, hasDefault, instanceOf } from '../resolution/resolve.js'
export { currentBuild, currentTrail } from '../resolution/stack.js'
export { dependenciesOf } from '../resolvers/dependencies.js'
export { keysOf } from '../resolvers/keys.js'
export { baseOf, outlineOf } from '../resolvers/outline.js'
export { Definition, type Wiring, withLifetime } from '../resolvers/resolver.js'
export { decodeKey } from '../resolvers/syntax.js'
export type { Scope } from '../scope.js'

/** Calls `use` with what a handler needs: in this tick, unless a dependency is async and pending. */
export type Prepared<Given> = <T>(scope: Scope, use: (given: Given) => T) => T | Promise<T>

export function createRoot(dialect: Dialect): Container {
  enablePlans()
  return createPortable(dialect)
}
