/** Shown by the compiler in place of a call that would wire things wrongly. */
export interface WiringError<Problems> {
  readonly '~problems': Problems
}

/** Stands in for the key of a handler, which has none. */
export type HandlerKey = '~handler'

/** A key as a message shows it. Only strings can be put into text: other keys stay as they are. */
export type Quoted<K> = K extends HandlerKey ? 'the handler' : K extends string ? `'${K}'` : K

/** Joins neighbouring strings, giving one string, or a list if a symbol or class is among them. */
export type Sentence<Words, Done extends unknown[] = []> = Words extends [
  infer First extends string,
  infer Second extends string,
  ...infer Rest,
]
  ? Sentence<[`${First} ${Second}`, ...Rest], Done>
  : Words extends [infer First, ...infer Rest]
    ? Sentence<Rest, [...Done, First]>
    : Done extends [infer Text]
      ? Text
      : Done

/** A sentence, and the two types that it is about. The condition sheds this alias's name. */
export type Mismatch<Words, Needed, Given> = Words extends unknown
  ? [Sentence<Words>, { needed: Needed; given: Given }]
  : never

/** Intersected with a parameter's type, this refuses the argument if there are problems. */
export type Refusal<Problems> = [Problems] extends [never] ? unknown : WiringError<Problems>
