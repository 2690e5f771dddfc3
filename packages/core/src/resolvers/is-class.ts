import { outlineOf } from './outline.js'
import { returnsOf, textOf, visitOwnWords } from './syntax.js'

/** True for `class` syntax and built-in constructors, whose `prototype` is read-only. */
export function needsNew(fn: object): boolean {
  return Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable === false
}

const verdicts = new WeakMap<object, boolean>()

/** Also true for a constructor function, whether a person or a compiler wrote it. */
export function isClass(fn: unknown): boolean {
  if (typeof fn !== 'function' || !fn.prototype) return false
  if (needsNew(fn)) return true
  for (const _method in fn.prototype) return true
  // A generator has a prototype too.
  if (Symbol.toStringTag in fn) return false
  if (!verdicts.has(fn)) verdicts.set(fn, hasMembers(fn.prototype) || buildsThis(fn))
  return verdicts.get(fn) as boolean
}

function hasMembers(prototype: object): boolean {
  const inherits = Object.getPrototypeOf(Object.getPrototypeOf(prototype) ?? prototype) !== null
  return inherits || Reflect.ownKeys(prototype).some((name) => name !== 'constructor')
}

/** A factory may use `this` too, as wrappers do to pass it on, but it returns something else. */
function buildsThis(fn: { name: string }): boolean {
  const body = outlineOf(fn)?.body ?? []
  let usesThis = false
  let setsField = false
  visitOwnWords(body, (word, at, items) => {
    usesThis ||= word === 'this'
    setsField ||= word === 'this' && items[at + 1] === '.' && items[at + 3] === '='
  })
  const returnsOther = returnsOf(body).some((value) => !/^(this )?[;}]/.test(textOf(value)))
  return usesThis && (!returnsOther || (setsField && /^[A-Z]/.test(fn.name)))
}
