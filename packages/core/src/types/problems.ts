// Finds missing and mistyped dependencies. Each problem is a sentence.
import type { IsUnchecked } from './basics.js'
import type { Captures } from './captures.js'
import type { Declared, DependenciesOf, Dependency, LacksArgs, LocalsOf } from './dependencies.js'
import type { Entry, KeysOf } from './entries.js'
import type { NamesIn, ValueAt } from './keys.js'
import type { Mismatch, Quoted, Sentence } from './messages.js'

/** Everything wrong with a whole container. */
export type Problems<Cradle, Entries, Mode> = [Entries] extends [never]
  ? never
  :
      | EntryProblems<
          Entries,
          Cradle,
          | Available<KeysOf<Exclude<Entries, { role: 'wrapper' }>>>
          | (Mode extends 'scope' ? NamesIn<Cradle> : never),
          'is not registered'
        >
      | Captures<Extract<Entries, Entry>, Mode extends 'scope' ? 'TENANT' : 'SINGLETON'>

// Where registrations went unseen, any key of that kind may be there. A token is a symbol.
type Available<K> = K extends string ? K : K extends [infer Wide] ? Wide : K

export type EntryProblems<E, Cradle, Keys, Absence extends string> = E extends Entry
  ? IsPlainlySound<E['traits'], Cradle, Keys> extends true
    ? never
    : EachProblem<E, Cradle, Keys, Absence>
  : never

export type EachProblem<E, Cradle, Keys, Absence extends string> = E extends Entry
  ?
      | DependencyProblems<DependenciesOf<E>, E['key'], Cradle, Keys, Absence>
      | ArgsProblem<E['key'], LacksArgs<E['traits']>>
      | LocalProblems<Declared<E['traits'], E>, E['key'], LocalsOf<E>>
  : never

// Most services just destructure the cradle, and are sound: one comparison clears those.
type IsPlainlySound<Trait, Cradle, Keys> = Trait extends { params: [unknown] }
  ? Serves<Cradle, Keys, Trait['params'][0]>
  : false

type Serves<Cradle, Keys, Shape> = keyof Shape extends Keys
  ? Cradle extends Shape
    ? true
    : false
  : false

type DependencyProblems<Need, Owner, Cradle, Keys, Absence> = Need extends Dependency
  ? Need['key'] extends Keys
    ? Fits<ValueAt<Cradle, Need['key']>, Need['type']> extends true
      ? never
      : Mismatch<
          [Quoted<Owner>, 'needs', Quoted<Need['key']>, 'but it has another type'],
          Need['type'],
          ValueAt<Cradle, Need['key']>
        >
    : Need['optional'] extends true
      ? never
      : Sentence<[Quoted<Owner>, 'needs', Quoted<Need['key']>, 'but it', Absence]>
  : never

type LocalProblems<Need, Owner, Locals> = Need extends Dependency
  ? Need['key'] extends keyof Locals
    ? Fits<Locals[Need['key']], Need['type']> extends true
      ? never
      : Mismatch<
          [Quoted<Owner>, 'needs', Quoted<Need['key']>, 'but .inject() gives another type'],
          Need['type'],
          Locals[Need['key']]
        >
    : never
  : never

type ArgsProblem<Owner, Lacks> = Lacks extends true
  ? Sentence<[Quoted<Owner>, 'takes its dependencies by position: name them with .args()']>
  : never

export type Fits<Value, Expected> = unknown extends Expected
  ? true
  : [Value] extends [Expected]
    ? true
    : IsUnchecked<Value>
