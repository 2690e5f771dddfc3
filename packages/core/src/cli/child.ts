// The process that loads the user's module. It replies once and exits, whatever is still open.
import { runJob } from './commands.js'
import { CommandError, FAILED, failure, type Job, type Reply, type Result } from './job.js'

// Taken off the list, as the module may read its own flags there.
const job: Job = JSON.parse(process.argv.pop() as string)

function reply(result: Result, finish: () => void = () => process.exit()): void {
  process.send?.({ scopewireResult: result } satisfies Reply, finish)
}

function fail(error: unknown): void {
  const { cause } = Object(error) as Error
  if (
    !(cause instanceof SyntaxError) ||
    !/^SyntaxError.*\n.*node:internal/.test(`${cause.stack}`)
  ) {
    reply(failure(error))
    return
  }
  // Node tells the file and line of an ES module's syntax error only if nothing catches it.
  reply(failure(error), () => {
    process.removeAllListeners('uncaughtException')
    throw cause
  })
}

// Ends with the command if that is killed, yet lets a stalled module reach 'beforeExit'.
process.on('disconnect', () => process.exit(FAILED))
process.channel?.unref()
process.once('beforeExit', () => {
  fail(new CommandError(`${job.file} awaits a promise that never settles.`))
})

runJob(job).then(reply, fail)
