import { expectContainer, type Scope } from '../container/host.js'
import {
  expectFunction,
  expectMilliseconds,
  expectOptions,
  unexpected,
} from '../errors/arguments.js'
import type { Inputs } from '../types/handlers.js'

export interface RequestResult {
  status: number
  /** What passed through a tracked handler or Koa's chain, if anything did. */
  error: unknown
  /** The client has left. */
  aborted: boolean
}

export interface RequestOptions<Args extends unknown[], Given = Inputs> {
  /** Values for each request's scope, such as the current user. */
  inputs?: (...args: Args) => Given | PromiseLike<Given>
  /** Makes the scope available to `currentScope()`. It slows the whole process a little. */
  ambient?: boolean
  /** Replaces the default: no error, a status below 400, and the client still there. */
  shouldCommit?: (result: RequestResult) => boolean
  /** Takes failures that can no longer reach the client. */
  onError?: (error: unknown) => void
  /** How long untracked work may use the scope after the client left. Default 10,000. */
  abortGraceMs?: number
}

export interface Settings<Args extends unknown[] = never> extends RequestOptions<Args> {
  readonly container: Scope
  readonly abortGraceMs: number
}

export function settingsFrom<Args extends unknown[]>(
  container: unknown,
  options: RequestOptions<Args> = {},
): Settings<Args> {
  const checked = expectContainer('scopePerRequest', container)
  const callbacks = ['inputs', 'shouldCommit', 'onError'] as const
  expectOptions('scopePerRequest', options, [...callbacks, 'ambient', 'abortGraceMs'])
  for (const name of callbacks) {
    if (options[name] !== undefined) expectFunction(`The ${name} option`, options[name])
  }
  const { ambient = false, abortGraceMs = 10_000 } = options
  if (typeof ambient !== 'boolean') throw unexpected('The ambient option', 'a boolean', ambient)
  expectMilliseconds('abortGraceMs', abortGraceMs)
  return { ...options, container: checked, ambient, abortGraceMs }
}
