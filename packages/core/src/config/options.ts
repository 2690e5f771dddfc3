import { invalid } from '../errors/arguments.js'
import { nearNames } from '../errors/near-names.js'
import { isTree, merge, type Tree } from './tree.js'

/** A Standard Schema, such as Zod's, Valibot's or ArkType's, or an object whose `parse` throws. */
export type ConfigSchema<Config = unknown> =
  | {
      readonly '~standard': {
        readonly validate: (input: unknown) => unknown
        readonly types?: { readonly output: Config } | undefined
      }
    }
  | { parse(input: unknown): Config }

export interface ConfigOptions<Config = unknown> {
  schema: ConfigSchema<Config>
  defaults?: object | ((environment: string) => object) | undefined
  fileConfig?: unknown
  env?: Readonly<Record<string, string | undefined>> | undefined
  envPrefix?: string | undefined
  cliArgs?: readonly string[] | undefined
  cliPrefix?: string | undefined
  /** What a `defaults` function is given. `'development'` if left out. */
  environment?: string | undefined
  /** Shown in the help text. */
  programName?: string | undefined
}

export type OptionRules = Record<string, [expected: string, accepts: (value: unknown) => boolean]>

const isString = (value: unknown): boolean => typeof value === 'string'

export const CONFIG_RULES: OptionRules = {
  schema: ['a Standard Schema or an object with a parse method', isSchema],
  defaults: [
    'a plain object or a function',
    (value) => isTree(value) || typeof value === 'function',
  ],
  fileConfig: ['a plain object', isTree],
  env: ['an object', (value) => typeof value === 'object' && !!value && !Array.isArray(value)],
  envPrefix: ['a string', isString],
  cliArgs: ['an array of strings', (value) => Array.isArray(value) && value.every(isString)],
  cliPrefix: ['a string', isString],
  environment: ['a string', isString],
  programName: ['a string', isString],
}

function isSchema(value: unknown): boolean {
  const schema = value as { '~standard'?: { validate?: unknown }; parse?: unknown } | null
  return typeof (schema?.['~standard']?.validate ?? schema?.parse) === 'function'
}

export function checkOptions(caller: string, options: unknown, rules: OptionRules): void {
  const fail = (reason: string): never => {
    throw invalid(`${caller}: ${reason}`)
  }
  if (!isTree(options)) fail('the options must be a plain object.')
  for (const [name, value] of Object.entries(options as Tree)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined
    if (!rule) {
      const known = Object.keys(rules)
      const [near] = nearNames(name, known)
      fail(
        `unknown option "${name}". ${near ? `Did you mean "${near}"?` : `Use ${known.join(', ')}.`}`,
      )
    } else if (value !== undefined && !rule[1](value)) fail(`"${name}" must be ${rule[0]}.`)
  }
}

export function checkConfigOptions(caller: string, options: unknown, rules = CONFIG_RULES): void {
  if (isSchema(options) || (options as Partial<ConfigOptions> | null)?.schema === undefined) {
    throw invalid(`${caller} needs a schema: ${caller}({ schema }).`)
  }
  checkOptions(caller, options, rules)
}

/** Without the line end, space or quotes that a .env file or Windows' `set` leaves on NODE_ENV. */
export function environmentName(text: string): string {
  return text.trim().replace(/^(["'])(.*)\1$/, '$2')
}

export function defaultsOf({
  defaults = {},
  environment: typed = 'development',
}: ConfigOptions): Tree {
  const environment = environmentName(typed)
  const values = typeof defaults === 'function' ? defaults(environment) : defaults
  if (isTree(values)) return merge(values)
  const message = `The "defaults" function must return a plain object, but did not for "${environment}".`
  throw invalid(message)
}

export interface Prefixes {
  env: string
  cli: string
}

/** `APP` means `APP_`; `app` and `--app-` mean `app-`. */
export function prefixesOf({ envPrefix = '', cliPrefix = '' }: ConfigOptions): Prefixes {
  return {
    env: envPrefix.replace(/[a-z\d]$/i, '$&_'),
    cli: cliPrefix.replace(/^-+/, '').replace(/[a-z\d]$/i, '$&-'),
  }
}
