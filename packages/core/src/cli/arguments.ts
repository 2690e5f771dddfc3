import { parseArgs } from 'node:util'
import { CommandError, FORMATS, type Job } from './job.js'

export const HELP = `Usage:
  scopewire check <module>   Report missing keys, cycles and captured dependencies
  scopewire graph <module>   Print the dependency graph, with any problems marked

<module> is the path of a file that exports a container: as its default export,
as "container", or as its only one. The file is run, but no service is built.
It may also be a JSON or YAML manifest.

Options:
  --export <name>           The export that holds the container
  -h, --help                Print this text
  -v, --version             Print the version

Options for graph:
  --format <name>           mermaid (the default), dot or json
  --dependencies-of <keys>  Draw only these keys and what they need
  --dependents-of <keys>    Draw only these keys and what needs them
  --depth <steps>           Follow only so many steps from those keys
  --hide <keys>             Leave these keys out

<keys> has commas between keys, and * stands for any characters.

Exit codes:
  0   The wiring is sound
  1   The wiring has problems
  2   Wrong usage, or no container could be loaded

Examples:
  scopewire check dist/container.js
  scopewire graph dist/container.js --format dot | dot -Tsvg > wiring.svg
  scopewire graph dist/container.js --dependencies-of orders --depth 2 --hide logger
  NODE_OPTIONS="--import tsx" scopewire check src/container.ts
`

const GRAPH_OPTIONS = {
  format: { type: 'string' },
  'dependencies-of': { type: 'string', multiple: true },
  'dependents-of': { type: 'string', multiple: true },
  depth: { type: 'string' },
  hide: { type: 'string', multiple: true },
} as const

const OPTIONS = {
  ...GRAPH_OPTIONS,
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
  const forGraph = Object.keys(values).find((name) => name in GRAPH_OPTIONS)
  if (command === 'check' && forGraph) throw misuse(`--${forGraph} is for graph.`)

  const format = FORMATS.find((name) => name === (values.format ?? 'mermaid'))
  if (!format) throw misuse(`Unknown format "${values.format}". Use one of: ${FORMATS.join(', ')}.`)
  return { command, file, exportName: values.export, format, part: readPart(values) }
}

function readPart(values: ReturnType<typeof parse>['values']): Job['part'] {
  const { 'dependencies-of': dependenciesOf, 'dependents-of': dependentsOf, depth, hide } = values
  if (depth === undefined) return { dependenciesOf, dependentsOf, depth, hide }
  if (!/^\d{1,9}$/.test(depth)) throw misuse('--depth takes a whole number, 0 or more.')
  if (!dependenciesOf && !dependentsOf) {
    throw misuse('--depth counts from --dependencies-of or --dependents-of. Give one.')
  }
  return { dependenciesOf, dependentsOf, depth: Number(depth), hide }
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    // Node goes on to explain how to name a file that begins with a dash.
    throw misuse((error as Error).message.replace(/ To specify a positional.*/s, ''))
  }
}
