// A fenced block that starts with a file name in a comment is a file, and a `ts` or `js` one is a
// program too. Each program gets a folder of its own, with the other files of its page beside it.
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { onTestFinished } from 'vitest'
import { compile } from './compile.js'
import { root, tokensOf } from './pages.js'
import { requestsIn } from './requests.js'

const FILE_NAME = /^(?:\/\/|#) ((?:[\w-]+\/)*[\w.-]+\.[a-z]+)\n/
const SCRIPT = /\.[cm]?[jt]s$/

export function programsIn(markdown: string) {
  const files = tokensOf(markdown, 'code').flatMap(({ text }) => {
    const name = FILE_NAME.exec(text)?.[1]
    if (!name) return []
    // JSON has no comments.
    return { name, text: name.endsWith('.json') ? text.replace(FILE_NAME, '') : text }
  })
  return files.flatMap((file, index) => {
    // Where a page uses a name twice, the nearest one above wins.
    const beside = [...files.slice(index + 1).reverse(), ...files.slice(0, index + 1)]
    return SCRIPT.test(file.name) ? { ...file, beside } : []
  })
}

/** Compiles and runs a program, and throws if either fails. */
export async function tryProgram({ name, text, beside }) {
  const cwd = createProject(beside)
  const script = name.replace(/ts$/, 'js')
  const others = beside.map((file) => join(cwd, file.name)).filter((path) => path.endsWith('ts'))
  compile(join(cwd, name), others)

  const args = /from 'vitest'/.test(text)
    ? [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--config', 'vitest.config.js', script]
    : ['--import', new URL('./serve.js', import.meta.url).href, script]
  const env = { PATH: process.env.PATH, DOCS_REQUESTS: JSON.stringify(requestsIn(text)) }
  try {
    await promisify(execFile)(process.execPath, args, {
      cwd,
      env,
      timeout: 60_000,
      killSignal: 'SIGKILL',
    })
  } catch ({ killed, stdout, stderr }) {
    throw new Error(`${name} ${killed ? 'did not exit' : 'failed'}:\n${stdout}${stderr}`)
  }
}

/** The folder sees the checkout's dependencies, and the checkout itself as `scopewire`. */
function createProject(files) {
  const outer = mkdtempSync(join(tmpdir(), 'scopewire-docs-'))
  onTestFinished(() => rmSync(outer, { recursive: true }))
  const folder = join(outer, 'app')
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  symlinkSync(join(root, 'node_modules'), join(outer, 'node_modules'), 'junction')
  symlinkSync(root, join(folder, 'node_modules/scopewire'), 'junction')
  const defaults = [
    { name: 'package.json', text: '{ "type": "module" }' },
    { name: 'vitest.config.js', text: 'export default {}' },
  ]
  for (const { name, text } of [...defaults, ...files]) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  return folder
}
