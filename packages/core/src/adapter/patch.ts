export type Method = (...args: unknown[]) => unknown

/** Wraps a method of one object for good, as other middleware may wrap it again. */
export function wrap(
  target: object,
  name: string,
  wrapper: (original: Method, args: unknown[]) => unknown,
): void {
  const methods = target as Record<string, Method | undefined>
  const method = methods[name]
  if (!method) return
  const original: Method = (...args) => method.apply(target, args)
  methods[name] = (...args) => wrapper(original, args)
}

/** Gives one object a property until the returned function is called. */
export function pretend(target: object, name: string, value: unknown): () => void {
  const before = Object.getOwnPropertyDescriptor(target, name)
  Object.defineProperty(target, name, { value, configurable: true, writable: true })
  return () => {
    if (before) Object.defineProperty(target, name, before)
    else Reflect.deleteProperty(target, name)
  }
}

/** Calls the callback of a write that was dropped, since a handler may be awaiting it. */
export function callBack(args: unknown[]): void {
  const callback = args.at(-1)
  if (typeof callback === 'function') process.nextTick(callback)
}
