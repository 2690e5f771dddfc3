// One run through a unit's commit hooks. Callers that overlap share it, but a hook that did so would
// wait for itself. Telling the two apart after an `await` takes either AsyncLocalStorage, which
// slows every promise in the process, or a look at who awaits the caller, which costs only then.
import { ScopewireError } from '../errors/errors.js'
import { disposed } from '../errors/wiring.js'
import { DONE, ignore, isThenable } from '../promises.js'
import { type Hook, nextDue } from './hooks.js'
import type { Pending } from './pending.js'
import type { Unit } from './unit.js'
import type { Failure } from './verdict.js'

/** What a hook returned, or undefined once all have run. */
type Running = PromiseLike<unknown> | undefined
type Awaiter = (first: PromiseLike<unknown>, run: CommitRun) => Promise<void>

/** Each has a name of its own, by which an async stack trace tells one run from another. */
const spareAwaiters: Awaiter[] = []
let awaiters = 0

function newAwaiter(): Awaiter {
  const name = `commit ${++awaiters}`
  const named = {
    async [name](first: PromiseLike<unknown>, run: CommitRun): Promise<void> {
      try {
        for (let hook: Running = first; hook !== undefined; hook = run.step()) await hook
      } catch (error) {
        run.end({ error })
        throw error
      }
      run.end(undefined)
    },
  }
  return named[name] as Awaiter
}

export class CommitRun {
  promise: Promise<void> = DONE
  /** The one that it called last. */
  private hook: Hook | undefined = undefined
  private awaiter: Awaiter | undefined = undefined
  private inStep = false
  private isReported = false

  constructor(
    private readonly unit: Unit,
    private readonly pending: Pending,
  ) {}

  /** Stays synchronous until a hook returns a promise. */
  start(): Promise<void> {
    let first: Running
    try {
      first = this.step()
    } catch (error) {
      this.end({ error })
      return Promise.reject(error)
    }
    if (first === undefined) this.end(undefined)
    else {
      this.awaiter = spareAwaiters.pop() ?? newAwaiter()
      this.promise = this.awaiter(first, this)
    }
    return this.promise
  }

  /** Nobody will await it. */
  reportFailure(): void {
    this.isReported = true
  }

  step(): Running {
    this.inStep = true
    const running = this.callHooks()
    this.inStep = false
    return running
  }

  /** Calls hooks until one returns a promise. */
  private callHooks(): Running {
    const { unit } = this
    for (;;) {
      if (this.hook !== undefined) unit.noteCommitted(this.hook)
      if (unit.isClosing) throw disposed()
      const { commitFailure, vetoed } = unit.verdict
      if (commitFailure) throw commitFailure.error
      // From the newest each time: a hook may build an instance that depends on those still due.
      this.hook = vetoed ? undefined : nextDue(unit.newestHook)
      if (this.hook === undefined) return undefined
      this.hook.commit = 'called'
      const { commit } = this.hook.registration.definition
      const result = commit?.(this.hook.value)
      if (isThenable(result)) return result
    }
  }

  end(failure: Failure | undefined): void {
    if (this.awaiter !== undefined) spareAwaiters.push(this.awaiter)
    this.unit.endCommit(failure)
    if (failure && this.isReported) {
      this.promise.catch(ignore)
      this.unit.report(failure.error)
    }
    this.pending.remove('task')
  }

  /** Whether the code that is running now is part of one of its hooks. */
  get isCalling(): boolean {
    return this.inStep || awaitingFunctions().includes(this.awaiter?.name ?? '')
  }
}

export function refuseSelfWait(method: string): Promise<never> {
  const message = `A commit hook called ${method}() on its own scope, and would wait for itself. Remove the call, or move it to afterCommit().`
  const refusal = Promise.reject(new ScopewireError('SELF_WAIT', message))
  // A hook that doesn't await it has done no harm.
  refusal.catch(ignore)
  return refusal
}

/** The names of the async functions that wait for the caller. Empty on engines that don't tell. */
function awaitingFunctions(): unknown[] {
  const { prepareStackTrace, stackTraceLimit } = Error
  const names: unknown[] = []
  Reflect.set(Error, 'stackTraceLimit', 200)
  Reflect.set(Error, 'prepareStackTrace', (_error: Error, sites: NodeJS.CallSite[]) => {
    for (const site of sites) if (site.isAsync?.()) names.push(site.getFunctionName())
  })
  void new Error().stack
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return names
}
