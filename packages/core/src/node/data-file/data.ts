import { losesDigits } from '../../config/text/scalars.js'
import type { Path, Tree } from '../../config/tree.js'
import { Fault } from './fault.js'

/** The rules that JSON and YAML share, and the line of each key for later errors. */
export class DataBuilder {
  readonly #lines = new WeakMap<object, Map<string, number>>()

  /** `path` leads to the key, and ends with it. */
  set(tree: Tree, path: Path, line: number, value: unknown): void {
    const key = path.at(-1) ?? ''
    const lines = this.#lines.get(tree) ?? new Map<string, number>()
    const first = lines.get(key)
    if (first !== undefined) {
      throw new Fault(`Duplicate key, first on line ${first}. Remove one`, line, path.join('.'))
    }
    this.#lines.set(tree, lines.set(key, line))
    define(tree, key, value)
  }

  lineOf(tree: Tree, key: string): number | undefined {
    return this.#lines.get(tree)?.get(key)
  }
}

/** Unlike assignment, this makes `__proto__` an ordinary key. */
export function define(tree: Tree, key: string, value: unknown): void {
  Object.defineProperty(tree, key, { value, enumerable: true, writable: true, configurable: true })
}

export function checkNumber(value: number, source: string, line: number, path: Path): number {
  const fail = (reason: string): never => {
    throw new Fault(reason, line, path.join('.'))
  }
  if (/^[+-]?0\d+$/.test(source)) {
    fail(
      'A leading zero may mean octal, decimal or text. Drop the zero, or put the value in quotes',
    )
  }
  if (losesDigits(source)) {
    fail(`Too ${value === 0 ? 'small' : 'large'} to keep as a number. Put the value in quotes`)
  }
  return value
}
