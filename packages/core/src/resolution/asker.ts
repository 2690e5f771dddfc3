// Whoever waits for async providers in order to read something. Its scope counts it as a build.
import { disposed } from '../errors/wiring.js'
import type { Pending } from '../lifecycle/pending.js'
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import type { Progress } from './async-build.js'

type Read<Value> = (registration: Registration, scope: Scope) => Value
type Use<Value, Given, Result> = (value: Value, given: Given) => Result

/** Once `progress` is done, calls `use` with what `read` gives. */
export function after<Value, Given, Result>(
  progress: Progress,
  registration: Registration,
  scope: Scope,
  read: Read<Value>,
  use: Use<Value, Given, Result>,
  given: Given,
): Result | Promise<Result> {
  if (progress === undefined) return use(read(registration, scope), given)
  return new Asker(registration, scope, read, use, given).follow(progress)
}

class Asker<Value, Given, Result> {
  private readonly pending: Pending
  private readonly wasClosing: boolean

  constructor(
    private readonly registration: Registration,
    private readonly scope: Scope,
    private readonly read: Read<Value>,
    private readonly use: Use<Value, Given, Result>,
    private readonly given: Given,
  ) {
    this.pending = scope.unit.track('build')
    this.wasClosing = scope.unit.isClosing
  }

  follow(progress: Promise<void>): Promise<Result> {
    return progress.then(this.proceed.bind(this), this.fail.bind(this))
  }

  private proceed(): Result {
    const { registration, scope, read, use } = this
    try {
      if (scope.unit.isClosing !== this.wasClosing) throw disposed([registration.key])
      return use(read(registration, scope), this.given)
    } finally {
      this.pending.remove('build')
    }
  }

  private fail(error: unknown): never {
    this.pending.remove('build')
    throw error
  }
}
