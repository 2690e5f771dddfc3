// A synchronous read of a service that has been guessed at, or one that is made for a guess.
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import { cache } from './cache.js'
import { notReady, takeError, takeInstance } from './demand.js'
import { Guess } from './guess.js'
import { MISSING } from './instances.js'

type Build = (registration: Registration, view: Scope) => unknown

/** For a registration that `host` hasn't cached. Gives `MISSING` if it is to be built in earnest. */
export function readGuess(
  registration: Registration,
  host: Scope,
  asker: Scope,
  build: Build,
): unknown {
  const closing = asker.guess?.findClosing((guess) => guess.registration === registration)
  if (closing) return closing.result
  const known = Guess.of(host, registration)
  const isAsync = registration.definition.kind === 'async'
  if (known?.state === 'built') {
    if (isAsync || !known.isSpent) return takeInstance(known, asker)
    known.drop()
  }
  if (isAsync) {
    const failed = known?.state === 'failed' ? known : known?.retries
    if (failed) throw takeError(failed, asker)
  }
  if (Guess.behind(asker) === undefined) return MISSING
  if (isAsync) throw notReady(registration, asker)
  const guess = new Guess(registration, host)
  // Before it is built, so that it is claimed with its reader at any time.
  guess.takeFor(Guess.behind(asker))
  const instance = build(registration, guess.view(registration))
  if (guess.settle('built', instance)) guess.list()
  else cache(host, registration, instance)
  return instance
}
