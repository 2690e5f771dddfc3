import type { AnyContainer } from './container.js'
import type { Key } from './keys.js'
import type { ArgumentKeys, Resolver } from './resolvers.js'

/** Hands a transaction to its unit of work. It resolves to commit, and rejects to roll back. */
export type Use<Tx> = (tx: Tx) => Promise<void>

/** Begins a transaction, awaits `use(tx)`, commits or rolls back, frees the connection, and settles. */
export type Runner<Tx> = (use: Use<Tx>) => PromiseLike<unknown>

/** What `asAfterCommit()` gives a service: its scope's `afterCommit`. */
export type AfterCommit = (callback: (scope: AnyContainer) => unknown) => void

export interface JobOptions {
  /** Runs the job again, in a fresh scope, while nothing has committed. */
  retry?:
    | {
        /** The most runs, the first included. */
        attempts: number
        /** Whether an error is worth another run, as `isConflict` tells for databases. */
        when: (error: unknown) => boolean
      }
    | undefined
}

/** What `asTransaction` returns. It has the modifiers that name dependencies, and no others. */
export interface TransactionResolver<out Tx = unknown, out Traits = unknown>
  extends Resolver<Tx, 'SCOPED', Traits> {
  /** Gives values to the factory alone, ahead of the container's. */
  inject<Locals extends object>(
    locals: (container: AnyContainer) => Locals,
  ): TransactionResolver<Tx, Traits | { locals: Locals }>
  /** Calls the factory with these keys' values by position, instead of the cradle. */
  args<const Keys extends ArgumentKeys<Traits>>(
    ...keys: Keys
  ): TransactionResolver<Tx, Exclude<Traits, { args: unknown }> | { args: Keys }>
  /** Declares dependencies that the signature doesn't show. They are built first. */
  needs<const Keys extends readonly Key[]>(
    ...keys: Keys
  ): TransactionResolver<Tx, Traits | { needs: Keys[number] }>
  /** Declares dependencies that may be missing. */
  optional<const Keys extends readonly Key[]>(
    ...keys: Keys
  ): TransactionResolver<Tx, Traits | { optional: Keys[number] }>
}
