// Lets an editor show a container as `Container<{ db: Db }>`, without the compiler's record of it.
//
// An editor prints an alias by its name and arguments. A declaration file can't import the alias
// below, and spells out all three types instead, so that a published container keeps its checks.
// biome-ignore-all lint/suspicious/noTsIgnore: the directive must outlive the build, in any compiler
import type { Container as Full } from './container.js'
import type { KeysOf } from './entries.js'
import type { Exact, NamesIn, ValueAt } from './keys.js'

/** The same type as `Container<Cradle, Entries, Mode>`. */
export type Tidy<Cradle, Entries, Mode> = Mode extends 'inferred'
  ? Container<Members<ExactKeys<KeysOf<Entries>>, Cradle, Entries, Mode>>
  : Container<Members<NamesIn<Cradle>, Cradle, Entries, Mode>>

type ExactKeys<Keys> = [Keys] extends [string] ? Keys : Exact<Keys>

// A branded key makes no member, so it is never printed, but `keyof` gives it back.
type Members<Keys, Cradle, Entries, Mode> = [
  {
    [K in (Keys & (string | symbol)) | (0 & { parts: [Cradle, Entries, Mode] })]: ValueAt<Cradle, K>
  },
][0]

type BrandedKey<Shown> = Shown extends unknown ? keyof Shown & number : never

// To prove this lookup, the compiler would walk every registration twice more at every call.
/** @ts-ignore */
type Part<Shown, At> = BrandedKey<Shown>['parts'][At]

type Container<Shown> = Full<Part<Shown, 0>, Part<Shown, 1>, Part<Shown, 2>>
