// The runtime is typed loosely inside. Here it gets the signatures that check users' wiring.
import * as containers from './container/container.js'
import * as unitResolvers from './container/unit-resolvers.js'
import * as factories from './resolvers/factories.js'
import * as keys from './resolvers/keys.js'
import type * as Signature from './types/signatures.js'

export {
  ConfigError,
  CycleError,
  DisposedError,
  LifetimeError,
  RegistrationError,
  ResolutionError,
  ScopewireError,
  ValidationError,
} from './errors/errors.js'
export { Lifetime } from './resolvers/lifetime.js'
export type * from './types/index.js'

export const createContainer = containers.createContainer as unknown as Signature.CreateContainer
export const createToken = keys.createToken as unknown as Signature.CreateToken
export const asValue = factories.asValue as unknown as Signature.AsValue
export const asFunction = factories.asFunction as unknown as Signature.AsFunction
export const asClass = factories.asClass as unknown as Signature.AsClass
export const asAsync = factories.asAsync as unknown as Signature.AsAsync
export const asInput = factories.asInput as unknown as Signature.AsInput
export const asSignal = factories.asSignal as unknown as Signature.AsSignal
export const asTransaction = unitResolvers.asTransaction as unknown as Signature.AsTransaction
export const asAfterCommit = unitResolvers.asAfterCommit as unknown as Signature.AsAfterCommit
export const aliasTo = factories.aliasTo as unknown as Signature.AliasTo
