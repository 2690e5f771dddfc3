// Which methods an instance will have, as far as that shows without building it.

import { types } from 'node:util'
import { isObject } from '../../errors/arguments.js'
import { baseOf, type Outline, outlineOf, prototypeMethods } from '../../resolvers/outline.js'
import type { Definition } from '../../resolvers/resolver.js'
import {
  decodeKey,
  type Group,
  isGroup,
  returnsOf,
  splitAtCommas,
  type Tree,
  textOf,
} from '../../resolvers/syntax.js'

export class Members {
  readonly names = new Set<string | symbol>()
  /** It has no others. */
  complete = true
  /** Its factory is async, but nothing awaits it. */
  isPromise = false

  constructor({ kind, target, wiring }: Definition) {
    if (kind === 'value') this.readObject(target)
    else if (kind === 'class') this.readClass(target as { prototype?: object })
    else if (kind === 'function' || kind === 'async') this.readFactory(target as object, kind)
    else this.complete = false
    if (wiring?.inits || wiring?.transaction) this.complete = false
  }

  private readObject(object: unknown): void {
    for (let holder = object; isObject(holder); holder = Object.getPrototypeOf(holder)) {
      if (types.isProxy(holder)) this.complete = false
      for (const name of Reflect.ownKeys(holder as object)) this.names.add(name)
    }
  }

  private readClass(Class: { prototype?: object }): void {
    this.readObject(Class.prototype)
    for (let owner: object | undefined = Class; owner; owner = baseOf(owner)) {
      const outline = outlineOf(owner)
      if (!outline) this.complete = false
      else this.readSource(outline, outline.members ?? prototypeMethods(owner))
    }
  }

  private readSource({ body, members = [] }: Outline, methods: Tree[]): void {
    members.forEach((item, at) => {
      if (item === '=') this.addKey(members[at - 1])
    })
    this.readAssignments(body, true)
    this.readAssignments(methods, false)
    const returnsOther = returnsOf(body).some(([value]) => !/^(_?this\d*|[;}])$/.test(`${value}`))
    if (returnsOther) this.complete = false
  }

  private readAssignments(items: Tree[], inConstructor: boolean): void {
    items.forEach((item, at) => {
      if (typeof item !== 'string') {
        const callee = items[at - 1]
        if (item[0] === '(' && item[1] === 'this') this.readCall(`${callee}`, item, inConstructor)
        this.readAssignments(item, inConstructor)
      } else if (/^(\?\?|\|\|)?=$/.test(item)) {
        const holder = items[at - 2]
        if (holder === '.' || /^(_?this\d*|self)$/.test(`${holder}`)) this.addKey(items[at - 1])
      }
    })
  }

  /** A function that is given `this` may add to it. Compilers' helpers start with an underscore. */
  private readCall(callee: string, given: Group, inConstructor: boolean): void {
    const [first = [], ...others] = splitAtCommas(given)
    const name = others[0]?.[0]
    if (first.length > 1 || /^(if|while|switch)$/.test(callee)) return
    if (callee === 'assign') for (const value of others) this.readLiteral(value)
    else if (typeof name === 'string' && /^['"]/.test(name)) this.addKey(name)
    else if (/define_?prop|publicField/i.test(callee)) this.complete = false
    else if (inConstructor && !/^_|bind|^(set|add)$/i.test(callee)) this.complete = false
  }

  private readFactory(factory: object, kind: 'function' | 'async'): void {
    this.isPromise = kind === 'function' && {}.toString.call(factory) === '[object AsyncFunction]'
    const body = outlineOf(factory)?.body ?? []
    const values = isGroup(body[0], '{') ? returnsOf(body) : [body]
    if (values.length === 0) this.complete = false
    for (const value of values) this.readLiteral(value)
  }

  private readLiteral([value, next = ';']: Tree[]): void {
    const literal = isGroup(value, '(') && value.length === 3 ? value[1] : value
    if (!isGroup(literal, '{') || (next !== ';' && next !== '}')) {
      this.complete = false
      return
    }
    for (const entry of splitAtCommas(literal)) {
      const end = entry.findIndex((item) => item === ':' || isGroup(item, '('))
      if (entry[0] === '...' || textOf(entry.slice(0, 1)) === '__proto__') this.complete = false
      else this.addKey(entry[end < 0 ? 0 : end - 1])
    }
  }

  private addKey(key: Tree | undefined): void {
    if (typeof key === 'string') this.names.add(decodeKey(key))
    else this.complete = false
  }
}
