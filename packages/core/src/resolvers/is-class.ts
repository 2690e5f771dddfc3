import { outlineOf } from './outline.js'
import { visitOwnWords } from './syntax.js'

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
  let usesThis = false
  let setsField = false
  let returnsOther = false
  visitOwnWords(outlineOf(fn)?.body ?? [], (word, at, items) => {
    const [next, after, third] = items.slice(at + 1, at + 4)
    if (word === 'this') {
      usesThis = true
      setsField ||= next === '.' && third === '='
    } else if (word === 'return') {
      const end = next === 'this' ? after : next
      returnsOther ||= end !== ';' && end !== '}'
    }
  })
  return usesThis && (!returnsOther || (setsField && /^[A-Z]/.test(fn.name)))
}
