// Writes a plan's source. There is one function for each service, which calls those of its
// dependencies, so the code grows with the registry however many routes share them. V8 then inlines
// the constructor into it, and drops the object literal.
import type { Registration } from '../../registry/registration.js'
import { dependenciesOf } from '../../resolvers/dependencies.js'
import type { Definition } from '../../resolvers/resolver.js'
import type { Scope } from '../../scope.js'
import type { Key } from '../../types/index.js'
import { adopt } from '../adopt.js'
import { abandon } from '../build.js'
import { lookUp, MISSING, slotOf, storeAt } from '../cache.js'
import { expectOpen, scopeFor } from '../guards.js'
import { pinFor } from '../pins.js'
import {
  type instanceOf,
  readerOf,
  readForHost,
  readShadowed,
  resolveKey,
  suppliedLast,
} from '../resolve.js'
import { enter, leave } from '../stack.js'
import { type Compiler, type Plan, useCompiler } from './warm-up.js'

/** The general path's own steps, so that each piece of state keeps its one writer. */
const RUNTIME = {
  ...{ abandon, adopt, enter, leave, lookUp, MISSING, storeAt, expectOpen, scopeFor },
  ...{ pinFor, readForHost, resolveKey, suppliedLast, readCradle },
}

function readCradle(scope: Scope, key: string): unknown {
  return (scope.cradle as Record<string, unknown>)[key]
}

export const compile: Compiler = (registration, planOf) => {
  if (!isPlannable(registration)) return undefined
  const writer = new Writer(registration, planOf)
  const body = writer.body()
  const names = writer.constants.map((_, at) => `c${at}`)
  const source = `"use strict"
    const { ${Object.keys(RUNTIME)} } = runtime, [${names}] = constants
    return function plan(scope) {${body}}`
  try {
    return new Function('runtime', 'constants', source)(RUNTIME, writer.constants) as Plan
  } catch (error) {
    // The process forbids generated code. Under Jest the error is another realm's.
    if ((error as Error).name !== 'EvalError') throw error
    useCompiler(undefined, 0)
    return undefined
  }
}

function isPlannable({ lifetime, definition }: Registration): boolean {
  const { kind, wiring } = definition
  if (lifetime === 'SINGLETON') return false
  if (kind === 'alias') return true
  if (kind !== 'class' && kind !== 'function') return false
  if (wiring === undefined) return dependenciesOf(definition).exact
  const { args, needs: _needs, optional: _optional, ...others } = wiring
  return args !== undefined && Object.keys(others).length === 0
}

class Writer {
  /** Everything but a property's name reaches the source as an index into these. */
  readonly constants: unknown[] = []
  private readonly self: string

  constructor(
    private readonly registration: Registration,
    private readonly planOf: Parameters<Compiler>[1],
  ) {
    this.self = this.constant(registration)
  }

  body(): string {
    const { self, registration } = this
    const { definition, lifetime } = registration
    const key = this.constant(registration.key)
    const slot = lifetime === 'SCOPED' ? slotOf(registration) : undefined
    const check = definition.commit ? 'scopeFor' : 'expectOpen'
    const prelude = slot
      ? `const cached = lookUp(scope, ${slot})
         if (cached !== MISSING) return cached
         if (scope.buildsScoped !== true) return readForHost(${self}, scope)`
      : `${check}(scope, ${key})`
    return `
      ${prelude}
      const outerScope = enter(${self}, scope)
      let value
      try {
        ${this.make(definition)}
      } catch (error) {
        throw abandon(${self}, scope, outerScope, error)
      }
      leave(${self}, outerScope)
      ${slot ? `storeAt(scope, ${slot}, value)` : ''}
      return value`
  }

  private make(definition: Definition): string {
    const { kind, target, wiring } = definition
    if (kind === 'alias') return `value = ${this.byKey(target as Key, false)}`
    const callee = `${kind === 'class' ? 'new ' : ''}${this.constant(target)}`
    const adoption = `if (${this.self}.hooked === true) adopt(${this.self}, scope, value)`
    if (wiring === undefined) {
      const entries = [...dependenciesOf(definition).keys.keys()].map((key) => {
        const general = `readCradle(scope, ${this.constant(key)})`
        // In a literal, a plain `__proto__` would set the prototype.
        const name = key === '__proto__' ? '["__proto__"]' : JSON.stringify(key)
        return `${name}: ${this.read(key, general)}`
      })
      return `value = ${callee}({ ${entries.join(', ')} }); ${adoption}`
    }
    const { args = [], needs = [], optional = [] } = wiring
    const declared = [...new Set([...needs, ...optional])]
    const reads = declared.map(
      (key, at) => `const d${at} = ${this.byKey(key, optional.includes(key))};`,
    )
    const values = args.map((key) =>
      declared.includes(key) ? `d${declared.indexOf(key)}` : this.byKey(key, false),
    )
    return `${reads.join('')} value = ${callee}(${values}); ${adoption}`
  }

  private byKey(key: Key, optional: boolean): string {
    const general = `resolveKey(scope, ${this.constant(key)}, ${optional})`
    return this.read(key, general, optional)
  }

  /** A constructor may change the wiring under a plan that is running, so each read asks first. */
  private read(key: Key, general: string, optional = false): string {
    const dependency = this.registration.owner.registry.registrations.get(key)
    if (dependency === undefined || dependency.shadowed) {
      const otherwise =
        dependency && !optional
          ? `(${this.relyingOn(key)} ? ${this.call(readShadowed, dependency)} : ${general})`
          : general
      return this.readSupplied(key, otherwise)
    }
    if (optional && dependency.definition.kind === 'input') return general
    const current = this.relyingOn(key)
    const plan = this.planOf(dependency)
    if (plan) return `(${current} ? ${this.constant(plan)}(scope) : ${general})`
    if (dependency.lifetime !== 'SINGLETON' || dependency.isValue) {
      return `(${current} ? ${this.call(readerOf(dependency), dependency)} : ${general})`
    }
    const singleton = this.constant(dependency)
    const isReady = `${current} && ${singleton}.built === true && !scope.unit.isClosed`
    return `(${isReady} ? ${singleton}.value : ${general})`
  }

  /** Nearly always the user, which is the last thing that this scope was given. */
  private readSupplied(key: Key, otherwise: string): string {
    if (this.registration.lifetime !== 'SCOPED') return otherwise
    const name = this.constant(key)
    return `(suppliedLast(scope, ${name}) ? pinFor(scope, ${name}, ${this.self}).locals.value : ${otherwise})`
  }

  private relyingOn(key: Key): string {
    return `${this.constant(this.registration.owner.shortcuts.relyOn(key))}.isCurrent === true`
  }

  private call(reader: typeof instanceOf, dependency: Registration): string {
    return `${this.constant(reader)}(${this.constant(dependency)}, scope)`
  }

  private constant(value: unknown): string {
    if (!this.constants.includes(value)) this.constants.push(value)
    return `c${this.constants.indexOf(value)}`
  }
}
