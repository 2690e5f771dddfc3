// One run through a unit's commit hooks. Callers that overlap share it, but a hook that did so would
// wait for itself. Telling the two apart after an `await` takes either AsyncLocalStorage, which
// slows every promise in the process, or a look at who awaits the caller, which costs only then.
import { DONE } from '../promises.js'

/** Runs hooks until one returns a promise, which it returns. Undefined once all have run. */
type Step = () => PromiseLike<unknown> | undefined
type Awaiter = (first: PromiseLike<unknown>, run: CommitRun) => Promise<void>

/** Each has a name of its own, by which an async stack trace tells one run from another. */
const spareAwaiters: Awaiter[] = []
let awaiters = 0

function newAwaiter(): Awaiter {
  const name = `commit ${++awaiters}`
  const named = {
    async [name](first: PromiseLike<unknown>, run: CommitRun): Promise<void> {
      try {
        for (let hook: ReturnType<Step> = first; hook !== undefined; hook = run.step()) await hook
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
  private awaiter: Awaiter | undefined = undefined
  private inStep = false

  constructor(
    private readonly runHooks: Step,
    private readonly onEnd: (failure: { error: unknown } | undefined) => void,
  ) {}

  /** Stays synchronous until a hook returns a promise. */
  start(): Promise<void> {
    let first: ReturnType<Step>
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

  step(): ReturnType<Step> {
    this.inStep = true
    const hook = this.runHooks()
    this.inStep = false
    return hook
  }

  end(failure: { error: unknown } | undefined): void {
    if (this.awaiter !== undefined) spareAwaiters.push(this.awaiter)
    this.onEnd(failure)
  }

  /** Whether the code that is running now is part of one of its hooks. */
  get isCalling(): boolean {
    return this.inStep || awaitingFunctions().includes(this.awaiter?.name ?? '')
  }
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
