// Writes a plan's steps out as a function. V8 then inlines the constructors into it, and drops the
// object literals.
import type { Key } from '../../types/index.js'
import { adopt } from '../adopt.js'
import { MISSING, search, sourceOf } from '../instances.js'
import { pinFor } from '../pins.js'
import { stack } from '../stack.js'
import { draft } from './draft.js'
import { decline, detour, resume } from './fall-back.js'
import { type Build, NOT_BEGUN, ownValue, type Plan, type Step } from './plan.js'
import { type Compiler, useCompiler } from './warm-up.js'

/** The general path's own steps, so that each piece of state keeps its one writer. */
const RUNTIME = { adopt, decline, detour, MISSING, ownValue, pinFor, resume, search, stack }

export const compile: Compiler = (registration, sample, planOf) => {
  const plan = draft(registration, sample, planOf)
  if (plan === undefined) return undefined
  const writer = new Writer(plan)
  const body = writer.body()
  // As parameters they are constants to V8, and need no check that they have been initialised.
  const names = ['plan', ...Object.keys(RUNTIME), ...writer.constants.map((_, at) => `c${at}`)]
  const source = `"use strict"; return function planned(scope) {\n${body}\n}`
  try {
    plan.run = new Function(`${names}`, source)(
      plan,
      ...Object.values(RUNTIME),
      ...writer.constants,
    )
    return plan
  } catch (error) {
    // The process forbids generated code. Under Jest the error is another realm's.
    if ((error as Error).name !== 'EvalError') throw error
    useCompiler(undefined, 0)
    return undefined
  }
}

/** Follows each step that ran the app's code, which may have had the stack spelled out. */
const CHECK = 'if (stack.shorthand === undefined) break steps'

class Writer {
  /** Everything but a property's name reaches the source as an index into these. */
  readonly constants: unknown[] = []
  /** The keys that the scope must have been given, with the services that have pinned each. */
  private readonly supplied = new Map<Key, Set<unknown>>()
  private readonly made = new Set<unknown>()

  /** Of the scoped services that it makes, in order. */
  private readonly slots: number[]

  constructor(private readonly plan: Plan) {
    this.slots = plan.steps.flatMap(({ action }) => (action.kind === 'make' && action.slot) || [])
  }

  body(): string {
    const { steps } = this.plan
    const lines = steps.map((step, at) => this.step(step, at))
    const values = steps.map((_, at) => `v${at}`)
    return [
      ...this.guards(),
      this.isGrouped ? sourceOf.openGroup(this.slots, this.constant(this.slots)) : '',
      `let at, ${values}`,
      'steps: {',
      ...lines,
      `return ${values.at(-1)}`,
      '}',
      `return resume(scope, plan, at, [${values}])`,
    ].join('\n')
  }

  private guards(): string[] {
    const { registration } = this.plan
    const others = this.slots.filter((slot) => slot !== registration.slot)
    const keys = [...this.supplied.keys()]
    const doubts = keys.map((_, at) => `local${at} === undefined`)
    if (others.length > 0) {
      doubts.push(`${sourceOf.mayHold(others)} && !plan.isUnbuiltAfter(${NOT_BEGUN}, scope)`)
    }
    const cached = `const cached = search(scope, ${registration.slot}); if (cached !== MISSING) return cached`
    return [
      others.length < this.slots.length
        ? `if (${sourceOf.mayHold([registration.slot])}) { ${cached} }`
        : '',
      ...keys.map((key, at) => `const local${at} = ownValue(scope, ${this.constant(key)})`),
      doubts.length > 0 ? `if (${doubts.join(' || ')}) return decline(scope, plan)` : '',
    ]
  }

  private step({ build, action }: Step, at: number): string {
    const running = (code: string): string => `plan.at = at = ${at}; v${at} = ${code}; ${CHECK}`
    switch (action.kind) {
      case 'constant':
        return `v${at} = ${this.constant(action.value)}`
      case 'supplied':
        return `${this.pin(action.key, action.keeper)}v${at} = local${this.place(action.key)}.value`
      case 'call':
        return running(`${this.constant(action.callee.run)}(scope)`)
      case 'general':
        return running('detour(scope, plan)')
      case 'make': {
        const { registration } = build
        this.made.add(registration)
        const adopts = registration.hooked && registration.definition.kind !== 'alias'
        const self = adopts && this.constant(registration)
        const adoption = self ? `; if (${self}.hooked === true) adopt(${self}, scope, v${at})` : ''
        const keep = action.slot ? `; ${this.store(action.slot, `v${at}`)}` : ''
        return `${running(this.call(build) + adoption)}${keep}`
      }
    }
  }

  /** From here on, one array takes less memory than a cell for each. */
  private get isGrouped(): boolean {
    return this.slots.length > 3
  }

  private store(slot: number, value: string): string {
    if (!this.isGrouped) return sourceOf.store(slot, value)
    return `group[${this.slots.indexOf(slot) + 1}] = ${value}`
  }

  private call({ registration, reads, args }: Build): string {
    const { kind, target } = registration.definition
    const values = reads.map(({ from }) => `v${from}`)
    if (kind === 'alias') return values[0] as string
    const callee = `${kind === 'class' ? 'new ' : ''}${this.constant(target)}`
    if (args !== undefined) return `${callee}(${args.map((at) => values[at])})`
    // No key is `__proto__`, which would set the literal's prototype: such a pattern isn't exact.
    return `${callee}({ ${reads.map(({ key }, at) => `${JSON.stringify(key)}: ${values[at]}`)} })`
  }

  /** One pin by a service that is made is enough. */
  private pin(key: Key, keeper: unknown): string {
    const keepers = this.supplied.get(key) ?? new Set()
    this.supplied.set(key, keepers)
    if ([...keepers].some((each) => this.made.has(each))) return ''
    keepers.add(keeper)
    return `pinFor(scope, ${this.constant(key)}, ${this.constant(keeper)}); `
  }

  private place(key: Key): number {
    return [...this.supplied.keys()].indexOf(key)
  }

  private constant(value: unknown): string {
    const at = this.constants.findIndex((each) => Object.is(each, value))
    return `c${at < 0 ? this.constants.push(value) - 1 : at}`
  }
}
