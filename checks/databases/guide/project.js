// The manual's programs that need a server. Their first line is such as `// app.ts (PostgreSQL)`.
import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { compile } from '../../../test/docs/compile.ts'
import { pages, read, root, tokensOf } from '../../../test/docs/pages.ts'
import { requestsIn } from '../../../test/docs/requests.ts'
import { run } from '../../command.js'

const FILE_NAME = /^\/\/ ([\w.-]+) \(PostgreSQL\)\n/
const OWN_FILES = ['clients.ts', 'each-library.ts']

export const programs = new Map(
  pages
    .flatMap((page) => tokensOf(read(page), 'code'))
    .flatMap(({ text }) => (FILE_NAME.test(text) ? [[FILE_NAME.exec(text)[1], text]] : [])),
)

/** A folder with all of them, which sees this check's dependencies and then the checkout's. */
export function createProject() {
  const outer = mkdtempSync(join(tmpdir(), 'scopewire-guide-'))
  const folder = join(outer, 'app')
  mkdirSync(folder)
  symlinkSync(join(root, 'node_modules'), join(outer, 'node_modules'))
  symlinkSync(join(import.meta.dirname, '../node_modules'), join(folder, 'node_modules'))
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  for (const [name, text] of programs) writeFileSync(join(folder, name), text)
  for (const name of OWN_FILES) cpSync(join(import.meta.dirname, name), join(folder, name))
  const files = [...programs.keys(), ...OWN_FILES].map((name) => join(folder, name))

  /** Checks a program's types, and gives the path of its JavaScript. */
  function build(name) {
    compile(join(folder, name), files)
    return join(folder, name.replace(/ts$/, 'js'))
  }

  /** Sends it the requests that its comments name, and gives what it printed. */
  function execute(name, env) {
    const DOCS_REQUESTS = JSON.stringify(requestsIn(programs.get(name) ?? ''))
    const args = ['--import', join(root, 'test/docs/serve.js'), build(name)]
    return run(process.execPath, args, { env: { ...env, DOCS_REQUESTS }, timeout: 60_000 })
  }

  return { outer, build, execute }
}
