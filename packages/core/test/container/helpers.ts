import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { asFunction, createContainer } from '@scopewire/core'
import { onTestFinished, vi } from 'vitest'

export const wire = (registrations) => createContainer().register(registrations)

export const fresh = () => asFunction(() => ({}))

/** Makes a resolver log its name when it is disposed. */
export const logged = (log, name, resolver = fresh()) => resolver.disposer(() => log.push(name))

export function deferred() {
  let resolve
  let reject
  const promise = new Promise((...settlers) => {
    ;[resolve, reject] = settlers
  })
  return { promise, resolve, reject }
}

/** Lets every promise that can settle do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve))

export function thrown(action) {
  try {
    action()
  } catch (error) {
    return error
  }
  throw new Error('Expected it to throw')
}

export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('Expected it to reject')),
    (error) => error,
  )

export function quietConsole() {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  return spy
}

/** Runs an ES module in a new process, and gives what it printed. */
export async function runNode(source, flags = []) {
  const running = promisify(execFile)(process.execPath, [...flags, '--input-type=module'], {
    cwd: import.meta.dirname,
  })
  running.child.stdin.end(source)
  return (await running).stdout.trim()
}
