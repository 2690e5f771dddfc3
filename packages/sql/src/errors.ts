type Code = 'TRANSACTION_ENDED' | 'NOT_COMMITTED'

class TransactionError extends Error {
  override readonly name = 'TransactionError'

  constructor(
    readonly code: Code,
    message: string,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause })
  }
}

export function tooLate(): Error {
  return new TransactionError(
    'TRANSACTION_ENDED',
    'The transaction has ended, so the query was not sent. Await it before the reply, or give ' +
      'later work a transaction of its own with withScope().',
  )
}

const REASONS = {
  byHand:
    'code tried to begin, commit, roll back or release it by hand. Leave that to the scope: use ' +
    'a savepoint for a part of the work, and throw or call scope.rollback() to undo it all.',
  failed:
    'a statement failed, and the server gave it up. To go on after a failure, run that statement ' +
    'in a savepoint.',
  conflict: 'the server gave it up, because of a conflict with another.',
  ended:
    'it is no longer open on the server. A statement may have ended it, as a change of schema ' +
    'does on MySQL.',
  lost: 'its connection was lost.',
  unawaited: 'a query that was not awaited failed.',
}

export type Reason = keyof typeof REASONS

export function notCommitted(reason: Reason, cause?: unknown): Error {
  const message = `The transaction can't be committed: ${REASONS[reason]}`
  return new TransactionError('NOT_COMMITTED', message, cause)
}

export function wrongArgument(runner: string, expected: string): TypeError {
  return new TypeError(`${runner}() takes ${expected}.`)
}

export function hasMethods(value: unknown, ...names: string[]): boolean {
  for (const name of names) if (typeof Object(value)[name] !== 'function') return false
  return true
}

export function ignore(): void {}
