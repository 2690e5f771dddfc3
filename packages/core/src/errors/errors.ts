import type { Key } from '../types/index.js'

export type ErrorCode =
  | 'MISSING_KEY'
  | 'INPUT_NOT_SUPPLIED'
  | 'ASYNC_NOT_READY'
  | 'TOO_DEEP'
  | 'REST_ELEMENT'
  | 'CYCLE'
  | 'CAPTURED_DEPENDENCY'
  | 'SCOPE_REQUIRED'
  | 'INVALID_ARGUMENT'
  | 'ALREADY_BUILT'
  | 'ALREADY_USED'
  | 'SHARED_INPUT'
  | 'NO_MATCH'
  | 'DUPLICATE_NAME'
  | 'LOAD_FAILED'
  | 'DISPOSED'
  | 'SHUTTING_DOWN'
  | 'DISPOSE_TIMEOUT'
  | 'TRANSACTION_TIMEOUT'
  | 'SELF_WAIT'
  | 'INVALID_WIRING'
  | 'INVALID_CONFIG'
  | 'INVALID_FILE'
  | 'NO_SCOPE'
  | 'NO_RESPONSE'
  | 'RESPONSE_RESET'
  | 'MISSING_METHOD'
  | 'NOT_AN_ERROR'
  | 'NOT_COMMITTED'
  | 'LATE_REPLY'
  | 'AMBIGUOUS_TARGET'

interface ErrorDetails {
  path?: readonly Key[]
  cause?: unknown
}

// Names are spelled out because minifiers rename classes.
export class ScopewireError extends Error {
  override name = 'ScopewireError'
  readonly code: ErrorCode
  /** The keys that led to the fault, outermost first. */
  declare readonly path?: readonly Key[]

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, details)
    this.code = code
    if (details.path) this.path = details.path
  }
}

export class ResolutionError extends ScopewireError {
  override name = 'ResolutionError'
}

export class CycleError extends ScopewireError {
  override name = 'CycleError'
}

export class LifetimeError extends ScopewireError {
  override name = 'LifetimeError'
}

export class RegistrationError extends ScopewireError {
  override name = 'RegistrationError'
}

export class DisposedError extends ScopewireError {
  override name = 'DisposedError'
  /** 503 when a request or job is refused during shutdown. Express and Koa answer with it. */
  declare readonly status?: number

  constructor(code: ErrorCode, message: string, details?: ErrorDetails) {
    super(code, message, details)
    if (code === 'SHUTTING_DOWN') this.status = 503
  }
}

export class ValidationError extends ScopewireError {
  override name = 'ValidationError'
  readonly problems: readonly ScopewireError[]

  constructor(code: ErrorCode, message: string, details: { problems: readonly ScopewireError[] }) {
    super(code, message)
    this.problems = details.problems
  }
}

export interface ConfigProblem {
  key: string
  /** The variable, flag or file that gave the value. */
  source?: string
  message: string
}

export class ConfigError extends ScopewireError {
  override name = 'ConfigError'
  readonly problems: readonly ConfigProblem[]

  constructor(
    code: ErrorCode,
    message: string,
    details: { problems?: readonly ConfigProblem[]; cause?: unknown } = {},
  ) {
    super(code, message, details)
    this.problems = details.problems ?? []
  }
}
