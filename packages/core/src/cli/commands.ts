import { nameOf } from '../errors/wiring.js'
import type { Graph } from '../inspect/graph.js'
import { mermaidWarning } from '../inspect/mermaid.js'
import { partOf } from '../inspect/part-of.js'
import { printable } from '../inspect/printable.js'
import type { AnyContainer } from '../types/index.js'
import { type Found, findContainer } from './find-container.js'
import { inspectWithOwnCopy } from './find-inspect.js'
import { CommandError, type Job, OK, type Result, WIRING_PROBLEMS } from './job.js'
import { expectFile, loadExports, loadFailure } from './load.js'
import { containerOfManifest, isManifest, MANIFEST_ADVICE } from './manifest.js'
import { counted, list, listProblems, type Problems } from './report.js'

const DRAW_A_PART =
  'Draw a part with --dependencies-of, --dependents-of, --depth and --hide, or use --format dot.'

export async function runJob(job: Job): Promise<Result> {
  expectFile(job.file)
  const run = job.command === 'check' ? check : graph
  if (isManifest(job.file)) {
    return run({ name: 'default', container: await containerOfManifest(job) }, job)
  }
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
  return run(findContainer(exports, job), job)
}

async function check({ name, container }: Found, { file }: Job): Promise<Result> {
  const subject = name === 'default' ? file : `${file} (${name})`
  let unchecked: string[]
  try {
    unchecked = container.validate().unchecked.map(nameOf)
  } catch (error) {
    if (!isValidationError(error)) throw error
    return { exitCode: WIRING_PROBLEMS, stdout: report(subject, error.problems, file) }
  }
  const heading = `Not checked, as their dependencies can't be read (${unchecked.length}):`
  const note = unchecked.length > 0 ? list(heading, unchecked) : ''
  return { exitCode: OK, stdout: `${subject}: ${await verdictOn(container, file)}\n${note}` }
}

async function verdictOn(container: AnyContainer, file: string): Promise<string> {
  const count = Reflect.ownKeys(container.registrations).length
  if (isManifest(file)) return `no wiring problems in the manifest's ${counted(count, 'service')}.`
  // Only the graph shows class keys, and a bundled copy has none to give.
  const found = count > 0 ? undefined : await inspectWithOwnCopy(container, file).catch(() => {})
  if (found?.graph.nodes.length !== 0) return 'no wiring problems.'
  return 'the container is empty (0 registrations), so nothing was checked. Register before the module has finished loading, and await loadModules().'
}

async function graph({ container }: Found, { file, format, part }: Job): Promise<Result> {
  const { inspect, graph: whole } = await inspectWithOwnCopy(container, file)
  const shown = select(whole, part)
  const stdout =
    format === 'json'
      ? `${JSON.stringify(shown, null, 2)}\n`
      : (format === 'dot' ? inspect.toDot : inspect.toMermaid)(shown)
  const tooLarge = format === 'mermaid' && mermaidWarning(shown)
  const warning = tooLarge ? `scopewire: ${tooLarge} ${DRAW_A_PART}\n` : ''
  if (whole.problems.length === 0) return { exitCode: OK, stdout, warning }
  return { exitCode: WIRING_PROBLEMS, stdout, warning, stderr: report(file, whole.problems, file) }
}

function select(whole: Graph, { dependenciesOf, dependentsOf, depth, hide }: Job['part']): Graph {
  const names = new Set(whole.nodes.map(({ name }) => name))
  const split = (lists: string[] = []): string[] =>
    lists.flatMap((text) => (names.has(text) ? text : text.split(',').map((key) => key.trim())))
  try {
    return partOf(whole, {
      dependenciesOf: split(dependenciesOf),
      dependentsOf: split(dependentsOf),
      depth,
      hide: split(hide),
    })
  } catch (error) {
    throw new CommandError(printable((error as Error).message))
  }
}

function report(subject: string, problems: Problems, file: string): string {
  const mayBeInCode = isManifest(file) && problems.some(({ code }) => code === 'MISSING_KEY')
  return listProblems(subject, problems) + (mayBeInCode ? MANIFEST_ADVICE : '')
}

/** By its code, as it may come from another copy of the library. */
function isValidationError(error: unknown): error is { problems: Problems } {
  return Object(error).code === 'INVALID_WIRING' && Array.isArray(Object(error).problems)
}
