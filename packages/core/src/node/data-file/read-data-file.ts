import { extname } from 'node:path'
import { configError } from '../../config/config-error.js'
import { isTree, type Tree } from '../../config/tree.js'
import { DataBuilder } from './data.js'
import { Fault } from './fault.js'
import { parseJson } from './parse-json.js'
import { parseYaml } from './parse-yaml.js'
import { readText } from './read-text.js'

export interface DataFile {
  /** `undefined` if the file holds nothing but comments. */
  values: Tree | undefined
  /** The file and line where a key of `values`, or of an object in it, is written. */
  locate(tree: Tree, key: string): string
}

const PARSERS = new Map([
  ['.json', parseJson],
  ['.jsonc', parseJson],
  ['.yaml', parseYaml],
  ['.yml', parseYaml],
])

export function readDataFile(file: string, kind: 'config file' | 'manifest'): DataFile {
  const at = (line: number | undefined): string => (line ? `${file}:${line}` : file)
  const builder = new DataBuilder()
  try {
    const parse = PARSERS.get(extname(file).toLowerCase())
    if (!parse) throw new Fault('The name must end in .json, .jsonc, .yaml or .yml')
    const values = parse(readText(file), builder)
    if (values !== undefined && !isTree(values)) {
      throw new Fault('Must hold keys with their values, not a list or a single value')
    }
    return { values, locate: (tree, key) => at(builder.lineOf(tree, key)) }
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    const problem = { key: error.key, source: at(error.line), message: error.message }
    throw configError('INVALID_FILE', `Could not read the ${kind}`, [problem])
  }
}
