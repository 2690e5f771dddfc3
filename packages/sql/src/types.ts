// The libraries' types are read from the objects that users pass, since none is imported.

export type AnyFunction = (...args: never[]) => unknown

/** Parameter `Index` of a function, or of its last overload. */
export type Argument<Fn, Index extends number> = Fn extends (...args: infer Args) => unknown
  ? Args[Index]
  : never

/** What the callback at parameter `Index` is given. */
export type Given<Fn, Index extends number> = Argument<Argument<Fn, Index>, 0>
