import type { Key } from '../types/index.js'
import type { Dialect } from './dialect.js'
import type { Registration } from './registration.js'

/** The wiring that a root shares with all its scopes. Only `install.ts` changes it. */
export class Registry {
  readonly registrations: ReadonlyMap<Key, Registration> = new Map()
  readonly hasAsync: boolean = false
  readonly intercepted: boolean = false
  /** Some container of this root has registered a symbol. */
  readonly hasSymbols: boolean = false
  /** Some scope may have been given a symbol without our seeing it. */
  readonly hasUnscanned: boolean = false
  /** Some scope has registered a key that the root didn't have. */
  readonly hasUndeclared: boolean = false

  /** `changed` is the one signal that a key, or with none any key, may now mean something else. */
  constructor(
    readonly changed: (key?: Key) => void,
    readonly dialect: Dialect | undefined,
  ) {}
}
