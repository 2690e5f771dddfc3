import { fork } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { HELP, readArguments } from './arguments.js'
import { CommandError, FAILED, failure, type Job, OK, type Reply, type Result } from './job.js'

/** Runs the command and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  const { exitCode, stdout = '', stderr = '', warning = '' } = await resultOf(args).catch(failure)
  const error = await write(process.stdout, stdout)
  await write(process.stderr, error ? stderr : stderr + warning)
  // A reader such as `head` may leave early.
  if (!error || error.code === 'EPIPE') return exitCode
  await write(process.stderr, `scopewire: Could not write the output: ${error.message}\n`)
  return FAILED
}

async function resultOf(args: string[]): Promise<Result> {
  const job = readArguments(args)
  if (job === 'help') return { exitCode: OK, stdout: HELP }
  if (job !== 'version') return runApart(job)
  const { version } = createRequire(import.meta.url)('../../package.json')
  return { exitCode: OK, stdout: `${version}\n` }
}

/**
 * The module gets a process of its own, with stderr for its stdout. Nothing less keeps out a logger
 * that writes to the file descriptor, or stops `process.exit(0)` from passing the check.
 */
async function runApart(job: Job): Promise<Result> {
  const script = fileURLToPath(new URL('./child.mjs', import.meta.url))
  const child = fork(script, [JSON.stringify(job)], { stdio: ['ignore', 2, 2, 'ipc'] })
  let result: Result | undefined
  child.on('message', (message) => {
    result ??= (message as Partial<Reply> | null)?.scopewireResult
  })
  const [code, signal] = await once(child, 'close')
  if (result) return result
  const how = signal ?? `exit code ${code}`
  throw new CommandError(
    `${job.file} ended the process (${how}) before its container was read. Export the container from a module that only registers.`,
  )
}

function write(
  stream: NodeJS.WriteStream,
  text: string,
): Promise<NodeJS.ErrnoException | null | undefined> {
  return new Promise((resolve) => {
    stream.on('error', resolve)
    if (text) stream.write(text, resolve)
    else resolve(undefined)
  })
}
