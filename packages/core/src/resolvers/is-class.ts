/** True for `class` syntax and built-in constructors, whose `prototype` is read-only. */
export function needsNew(fn: object): boolean {
  return Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable === false
}

/** Also true for a class compiled to a function, which has methods on its prototype. */
export function isClass(fn: unknown): boolean {
  if (typeof fn !== 'function' || !fn.prototype) return false
  if (needsNew(fn)) return true
  for (const _method in fn.prototype) return true
  return false
}
