// The wording of wiring faults, shared by resolution and validation.
import type { Key } from '../types/index.js'
import {
  CycleError,
  DisposedError,
  type ErrorCode,
  LifetimeError,
  ResolutionError,
  ScopewireError,
  ValidationError,
} from './errors.js'
import { nearNames } from './near-names.js'

type Path = readonly Key[]

export const MAX_DEPTH = 500

export function nameOf(key: Key | undefined): string {
  if (typeof key === 'function') return (typeof key.name === 'string' && key.name) || '(anonymous)'
  return typeof key === 'symbol' ? (key.description ?? 'Symbol()') : String(key)
}

export const quote = (key: Key | undefined): string => `"${nameOf(key)}"`

function fault(
  Class: typeof ScopewireError,
  code: ErrorCode,
  path: Path,
  what: string,
  fix: string,
): ScopewireError {
  const names = path.map(nameOf)
  if (names.length > 20) names.splice(10, names.length - 20, '...')
  const route = path.length > 1 ? ` (${names.join(' -> ')})` : ''
  return new Class(code, `${quote(path.at(-1))} ${what}${route}. ${fix}.`, { path })
}

function nearTo(path: Path, keys: Iterable<Key>): string {
  const names = [...keys].filter((key) => typeof key === 'string')
  return nearNames(nameOf(path.at(-1)), names)
    .map(quote)
    .join(' or ')
}

/** A consumer that may not expect a cradle at all, and have read a key by accident. */
export interface Suspect {
  readonly key: Key
  readonly parameters: readonly string[] | undefined
}

export function missingKey(
  path: Path,
  registered: Iterable<Key>,
  reader?: Suspect,
): ScopewireError {
  const near = nearTo(path, registered)
  // With one parameter and a near name, a typing slip is the likelier cause.
  const suspect = near && reader?.parameters?.length === 1 ? undefined : reader
  const [first, second] = suspect?.parameters ?? []
  const who = quote(suspect?.key)
  const register = 'Register it, or declare it with asInput() if each scope supplies it'
  const advice = [
    near ? `Did you mean ${near}? ${register}` : !second && register,
    first && `${who} took the cradle for its parameter "${first}"`,
    suspect &&
      `If ${who} takes no cradle, give it .args()${second ? ' with a key for each parameter' : ''}`,
  ]
  return fault(
    ResolutionError,
    'MISSING_KEY',
    path,
    'is not registered',
    advice.filter(Boolean).join('. '),
  )
}

export function inputNotSupplied(path: Path, supplied: Iterable<Key>): ScopewireError {
  const near = nearTo(path, supplied)
  const fix = near
    ? `The scope has ${near}: correct that name`
    : 'Supply it first with scope.registerValue(), or give it a .default()'
  return fault(ResolutionError, 'INPUT_NOT_SUPPLIED', path, 'has not been supplied', fix)
}

export function asyncNotReady(path: Path, singleton: boolean): ScopewireError {
  const fix = singleton
    ? 'Await start() or resolveAsync() first'
    : `Await resolveAsync(${quote(path[0])}), or destructure it in a controller or invoker`
  const advice = `${fix}. A consumer whose source doesn't show this read must have .needs(${quote(path.at(-1))})`
  return fault(ResolutionError, 'ASYNC_NOT_READY', path, 'is async and not ready', advice)
}

export function missingMethod(
  key: Key,
  name: string | symbol,
  known: Iterable<Key>,
  isPromise: boolean,
): ScopewireError {
  const near = nearTo([name], known)
  const advice = near ? `Did you mean ${near}?` : 'Add it, or correct the name.'
  const fix = isPromise ? 'Its factory is async: wrap it in asAsync().' : advice
  return new ScopewireError('MISSING_METHOD', `${quote(key)} has no method ${quote(name)}. ${fix}`)
}

const MOST_LISTED = 20

export function invalidWiring(problems: readonly ScopewireError[]): ValidationError {
  const listed = problems.slice(0, MOST_LISTED).map(({ message }) => message)
  const unlisted = problems.length - listed.length
  if (unlisted > 0) listed.push(`And ${unlisted} more, in this error's "problems".`)
  const lines = listed.map((message) => `\n- ${message}`).join('')
  const count = problems.length === 1 ? '1 problem' : `${problems.length} problems`
  return new ValidationError('INVALID_WIRING', `The wiring has ${count}:${lines}`, { problems })
}

export function tooDeep(path: Path): ScopewireError {
  const what = `is ${path.length} dependencies deep, which is too many`
  return fault(ResolutionError, 'TOO_DEEP', path, what, 'Shorten the chain')
}

export function restElement(path: Path): ScopewireError {
  const what = 'has a rest element, which is always empty'
  return fault(ResolutionError, 'REST_ELEMENT', path, what, 'Name each dependency')
}

export function cycle(path: Path): ScopewireError {
  const fix = 'Move what these services share into a service of its own'
  return fault(CycleError, 'CYCLE', path, 'depends on itself', fix)
}

export function captured(path: Path, singleton: Key): ScopewireError {
  const what = `belongs to one scope, but the singleton ${quote(singleton)} would keep it for all`
  const fix = `Make ${quote(singleton)} .scoped()`
  return fault(LifetimeError, 'CAPTURED_DEPENDENCY', path, what, fix)
}

export function scopeRequired(path: Path): ScopewireError {
  const what = 'belongs to a scope, but was asked of the root'
  const fix = "Use the request's scope, withScope() or createScope()"
  return fault(LifetimeError, 'SCOPE_REQUIRED', path, what, fix)
}

const KEEP_OPEN = 'Keep it open with waitUntil(), or give later work its own withScope()'

export function disposed(path?: Path): ScopewireError {
  return path
    ? fault(DisposedError, 'DISPOSED', path, 'was asked of a disposed container', KEEP_OPEN)
    : new DisposedError('DISPOSED', `The container is disposed. ${KEEP_OPEN}.`)
}
