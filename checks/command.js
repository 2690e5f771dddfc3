import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'

export const root = join(import.meta.dirname, '..')

/** Runs a command and gives its stdout. Any exit code but `status` throws, with all the output. */
export async function run(command, args, { status = 0, env, ...options } = {}) {
  const child = spawn(command, args, {
    cwd: root,
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: 20 * 60_000,
    env: { ...process.env, ...env },
    ...options,
  })
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output)) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] += text
    })
  }
  const [code, signal] = await once(child, 'close')
  if (code === status) return output.stdout
  const line = [command, ...args].join(' ')
  throw new Error(`${line} ended with ${signal ?? code}\n${output.stdout}${output.stderr}`)
}

/** Runs a command of the checkout's own dependencies. */
export const runTool = (name, args, options) =>
  run(join(root, 'node_modules/.bin', name), args, options)

/** Reports one check, and tells whether it passed. A failure fails the process when it ends. */
export async function check(name, action) {
  try {
    await action()
    console.log(`ok    ${name}`)
    return true
  } catch (error) {
    console.log(`FAIL  ${name}\n${error.message}`)
    process.exitCode = 1
    return false
  }
}

/** The keys of `choices` that the command line names, or all of them. */
export function chosenFrom(choices) {
  const names = process.argv.slice(2)
  const unknown = names.find((name) => !Object.hasOwn(choices, name))
  if (unknown === undefined) return names.length > 0 ? names : Object.keys(choices)
  console.error(`Unknown: ${unknown}. Choose from ${Object.keys(choices).join(', ')}.`)
  process.exit(2)
}
