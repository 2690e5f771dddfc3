import type { LifetimeName, NoInference, Unchecked } from './basics.js'
import type { AnyContainer, Container } from './container.js'
import type { Key, Token } from './keys.js'
import type {
  BuildOptions,
  BuildResolver,
  InputResolver,
  Resolver,
  ValueResolver,
} from './resolvers.js'
import type { AfterCommit, Runner, TransactionResolver } from './transactions.js'

// Against a plain `unknown[]`, the compiler would copy all of an array's members for each service.
type ParamList = unknown[] | []

export type CreateContainer = <Registry = unknown>() => 0 extends 1 & Registry
  ? AnyContainer
  : Container<Registry>

export type CreateToken = <Value>(name: string) => Token<Value>

export type AsValue = <Value>(value: Value) => ValueResolver<Value>

export type AsInput = <Value>() => InputResolver<Value>

export type AsSignal = () => Resolver<AbortSignal, 'SCOPED', { input: true }>

export type AsTransaction = <Tx, Params extends ParamList = Unchecked[]>(
  factory: (...params: Params) => Runner<Tx> | PromiseLike<Runner<Tx>>,
  options?: { beginTimeoutMs?: number | undefined },
) => TransactionResolver<Tx, { params: Params }>

export type AsAfterCommit = () => Resolver<AfterCommit, 'SCOPED', { params: [] }>

export type AliasTo = <Value = Unchecked, const Target extends Key = Key>(
  key: Target,
) => Resolver<NoInference<Value>, 'TRANSIENT', { alias: Target }>

export type AsFunction = {
  <Value, Params extends ParamList = Unchecked[]>(
    factory: (...params: Params) => Value,
  ): BuildResolver<Value, 'TRANSIENT', { params: Params }>
  <Value, Params extends ParamList = Unchecked[], Life extends LifetimeName = LifetimeName>(
    factory: (...params: Params) => Value,
    options: BuildOptions<Value, Life> | undefined,
  ): BuildResolver<Value, Life, { params: Params }>
}

export type AsAsync = {
  <Value, Params extends ParamList = Unchecked[]>(
    factory: (...params: Params) => PromiseLike<Value> | Value,
  ): BuildResolver<Value, 'TRANSIENT', { params: Params }>
  <Value, Params extends ParamList = Unchecked[], Life extends LifetimeName = LifetimeName>(
    factory: (...params: Params) => PromiseLike<Value> | Value,
    options: BuildOptions<Value, Life> | undefined,
  ): BuildResolver<Value, Life, { params: Params }>
}

export type AsClass = {
  <Value, Params extends ParamList = Unchecked[]>(
    Class: new (...params: Params) => Value,
  ): BuildResolver<Value, 'TRANSIENT', { params: Params }>
  <Value, Params extends ParamList = Unchecked[], Life extends LifetimeName = LifetimeName>(
    Class: new (...params: Params) => Value,
    options: BuildOptions<Value, Life> | undefined,
  ): BuildResolver<Value, Life, { params: Params }>
}
