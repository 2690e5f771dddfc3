// A synchronous read of a service that has been guessed at, or one that is made for a guess.
import { outsideAnyScope } from '../lifecycle/ambient.js'
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import { cache } from './cache.js'
import { Guess } from './guess.js'
import { MISSING } from './instances.js'
import { currentGuess, guessing } from './stack.js'

type Build = (registration: Registration, scope: Scope, prepared: undefined) => unknown

export function mayBeGuessed(host: Scope): boolean {
  return host.guesses !== undefined || currentGuess() !== undefined
}

/** `MISSING` if it is to be built in earnest. */
export function readGuess(registration: Registration, scope: Scope, build: Build): unknown {
  const guess = Guess.of(scope.host, registration)
  if (guess?.state === 'built') return guess.takeFor(currentGuess())
  if (registration.definition.kind === 'async') {
    if (guess?.state === 'failed') throw guess.result
    return MISSING
  }
  // It has failed, or is waiting for something that this reader doesn't need.
  guess?.drop()
  return currentGuess() === undefined ? MISSING : buildAsGuess(registration, scope, build)
}

function buildAsGuess(registration: Registration, scope: Scope, build: Build): unknown {
  const guess = new Guess(registration, scope.host, undefined)
  try {
    const instance = guessing(guess, build.bind(undefined, registration, scope, undefined))
    if (!guess.settle('built', instance)) cache(scope.host, registration, instance)
  } catch (error) {
    guess.settle('failed', error)
    throw error
  }
  return guess.takeFor(currentGuess())
}

export function guessSingleton(
  registration: Registration,
  view: Scope,
  build: Build,
  guess?: Guess,
): unknown {
  return outsideAnyScope(() => guessing(guess, () => readGuess(registration, view, build)))
}

/** An async factory may read its view after an await, when the stack no longer tells what for. */
export function guessBehind({ consumer, host }: Scope): Guess | undefined {
  const guess = consumer && host.guesses?.get(consumer)
  return currentGuess() ?? (guess?.state === 'building' ? guess : undefined)
}
