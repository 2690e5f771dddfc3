import { parseArgs } from 'node:util'
import { CommandError, FORMATS, type Job } from './job.js'

export const HELP = `Usage:
  scopewire check <module>   Report missing keys, cycles and captured dependencies
  scopewire graph <module>   Print the dependency graph, with any problems marked

<module> is the path of a file that exports a container: as its default export,
as "container", or as its only one. The file is run, but no service is built.

Options:
  --format <name>   For graph: mermaid (the default), dot or json
  --export <name>   The export that holds the container
  -h, --help        Print this text
  -v, --version     Print the version

Exit codes:
  0   The wiring is sound
  1   The wiring has problems
  2   Wrong usage, or no container could be loaded

Examples:
  scopewire check dist/container.js
  scopewire graph dist/container.js --format dot | dot -Tsvg > wiring.svg
  NODE_OPTIONS="--import tsx" scopewire check src/container.ts
`

const OPTIONS = {
  format: { type: 'string' },
  export: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const

const misuse = (message: string) => new CommandError(`${message}\nSee "scopewire --help".`)

export function readArguments(args: string[]): Job | 'help' | 'version' {
  const { values, positionals } = parse(args)
  const [command, file, ...extra] = positionals
  if (values.help) return 'help'
  if (values.version) return 'version'

  if (command !== 'check' && command !== 'graph') {
    const fault = command === undefined ? 'No command given' : `Unknown command "${command}"`
    throw misuse(`${fault}. Use "check <module>" or "graph <module>".`)
  }
  if (!file) throw misuse(`${command} needs the path of a module that exports a container.`)
  if (extra.length > 0) throw misuse(`${command} takes one module, but got ${extra.length + 1}.`)
  if (command === 'check' && values.format !== undefined) throw misuse('--format is for graph.')

  const format = FORMATS.find((name) => name === (values.format ?? 'mermaid'))
  if (!format) throw misuse(`Unknown format "${values.format}". Use one of: ${FORMATS.join(', ')}.`)
  return { command, file, exportName: values.export, format }
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    // Node goes on to explain how to name a file that begins with a dash.
    throw misuse((error as Error).message.replace(/ To specify a positional.*/s, ''))
  }
}
