// What the command and the process that loads the user's module tell each other.
export const FORMATS = ['mermaid', 'dot', 'json'] as const

export interface Job {
  command: 'check' | 'graph'
  /** As the user typed it. */
  file: string
  exportName: string | undefined
  format: (typeof FORMATS)[number]
  part: {
    dependenciesOf: string[] | undefined
    dependentsOf: string[] | undefined
    depth: number | undefined
    hide: string[] | undefined
  }
}

export const OK = 0
export const WIRING_PROBLEMS = 1
export const FAILED = 2

export interface Result {
  exitCode: number
  stdout?: string
  stderr?: string
  /** About `stdout`, so it is dropped if that could not be written. */
  warning?: string
}

/** The name sets it apart from what the module itself sends, such as 'ready' for a supervisor. */
export interface Reply {
  scopewireResult: Result
}

/** A failure whose message says all that the user needs. */
export class CommandError extends Error {}

export function failure(error: unknown): Result {
  const text = error instanceof CommandError ? error.message : (Object(error).stack ?? error)
  return { exitCode: FAILED, stderr: `scopewire: ${text}\n` }
}
