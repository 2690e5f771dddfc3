import { execFile, execFileSync } from 'node:child_process'
import { join } from 'node:path'

const here = import.meta.dirname
export const root = join(here, '../../../..')

export const compilers = {
  '5.9': join(root, 'node_modules/typescript/bin/tsc'),
  '7': join(here, 'node_modules/typescript/bin/tsc'),
}

export function installCompilers() {
  execFileSync(process.execPath, [join(root, 'scripts/install.js'), here])
}

export function run(tsc: string, cwd: string, ...flags: string[]) {
  return new Promise<string>((resolve, reject) => {
    execFile(process.execPath, [tsc, ...flags], { cwd }, (error, stdout) =>
      error && !stdout ? reject(error) : resolve(stdout),
    )
  })
}

/** Compiles the project in a folder, and gives its errors. */
export async function compile(tsc: string, folder: string) {
  const output = await run(tsc, folder, '--pretty', 'false')
  return output
    .split(/^(?=\S)/m)
    .filter((text) => text.trim())
    .map((text) => {
      const [, file = '', line = 0] = /^(.+?)\((\d+),\d+\): /.exec(text) ?? []
      return { file, line: Number(line), text: text.trimEnd() }
    })
}

/**
 * Compares a fixture's errors with its `// error: text` comments, each of which says that the next
 * statement fails with that text in the message. Gives every difference.
 */
export function mismatches(source: string, errors: { line: number; text: string }[]) {
  const lines = source.split('\n')
  const explained = new Set()
  const differences: string[] = []
  lines.forEach((line, index) => {
    const expected = /^\/\/ error: (.+)/.exec(line)?.[1]
    if (!expected) return
    const first = lines.findIndex((text, at) => at > index && !text.startsWith('//'))
    const after = lines.findIndex((text, at) => at > first && !/^[\s})\]]/.test(text))
    const found = errors.filter(
      (error) => error.line > first && error.line <= after && error.text.includes(expected),
    )
    if (found.length === 0) differences.push(`line ${first + 1} should fail with: ${expected}`)
    for (const error of found) explained.add(error)
  })
  const unexpected = errors.filter((error) => !explained.has(error))
  return [...differences, ...unexpected.map((error) => error.text)]
}
