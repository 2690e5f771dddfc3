import { nameOf } from '../errors/wiring.js'
import { printable } from '../inspect/printable.js'
import { type Found, findContainer } from './find-container.js'
import { inspectWithOwnCopy } from './find-inspect.js'
import { type Job, OK, type Result, WIRING_PROBLEMS } from './job.js'
import { expectFile, loadExports, loadFailure } from './load.js'

type Problems = readonly { code: string; message: string }[]

export async function runJob(job: Job): Promise<Result> {
  expectFile(job.file)
  let exports: Map<string, unknown>
  try {
    exports = await loadExports(job)
  } catch (error) {
    if (!isValidationError(error)) throw loadFailure(job.file, error)
    // The module called start() or validate() itself, and so never exported anything.
    const report = listProblems(job.file, error.problems)
    if (job.command === 'check') return { exitCode: WIRING_PROBLEMS, stdout: report }
    const advice = 'To draw them, give a module that does not call start() or validate().\n'
    return { exitCode: WIRING_PROBLEMS, stderr: report + advice }
  }
  const found = findContainer(exports, job)
  return job.command === 'check' ? check(found, job) : graph(found, job)
}

function check({ name, container }: Found, { file }: Job): Result {
  const subject = name === 'default' ? file : `${file} (${name})`
  try {
    const unchecked = container.validate().unchecked.map(nameOf)
    const heading = `Not checked, as their dependencies can't be read (${unchecked.length}):`
    const note = unchecked.length > 0 ? list(heading, unchecked) : ''
    return { exitCode: OK, stdout: `${subject}: no wiring problems.\n${note}` }
  } catch (error) {
    if (!isValidationError(error)) throw error
    return { exitCode: WIRING_PROBLEMS, stdout: listProblems(subject, error.problems) }
  }
}

async function graph({ container }: Found, { file, format }: Job): Promise<Result> {
  const { inspect, graph } = await inspectWithOwnCopy(container, file)
  const stdout =
    format === 'json'
      ? `${JSON.stringify(graph, null, 2)}\n`
      : (format === 'dot' ? inspect.toDot : inspect.toMermaid)(graph)
  if (graph.problems.length === 0) return { exitCode: OK, stdout }
  return { exitCode: WIRING_PROBLEMS, stdout, stderr: listProblems(file, graph.problems) }
}

/** By its code, as it may come from another copy of the library. */
function isValidationError(error: unknown): error is { problems: Problems } {
  return Object(error).code === 'INVALID_WIRING' && Array.isArray(Object(error).problems)
}

function listProblems(subject: string, problems: Problems): string {
  const count = `${problems.length} wiring problem${problems.length === 1 ? '' : 's'}`
  const items = problems.map(({ code, message }) => `${code}: ${message}`)
  return list(`${subject}: ${count}.`, items)
}

function list(heading: string, items: string[]): string {
  return `${heading}\n${items.map((item) => `- ${printable(item)}\n`).join('')}`
}
