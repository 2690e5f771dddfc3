// One slip in a handler of either example stops it before it listens.
import { execFile } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'

const root = join(import.meta.dirname, '../..')

// The todos example's main would start a database first.
const createTodos = (name) => `
  import { container } from './container.js'
  import { create${name}App } from './http/${name.toLowerCase()}.js'
  create${name}App(container)`

test.each([
  [
    'modular',
    'controllers/admin.js',
    "'allNotes'",
    "'allNote'",
    /GET \/admin\/notes: .*"allNotes"\?/,
  ],
  [
    'modular',
    'controllers/notes.js',
    '{ myNotes }',
    '{ myNote }',
    /POST \/notes: .*NotesApi -> myNote.*"myNotes"\?/,
  ],
  ['modular', 'middlewares.js', '({ users })', '({ user })', /ALL \/\*: .*"users"\?/],
  [
    'todos',
    'http/express.js',
    '({ todos })',
    '({ todo })',
    /GET \/todos: .*"todos"\?/,
    createTodos('Express'),
  ],
  [
    'todos',
    'http/koa.js',
    '({ logger })',
    '({ loger })',
    /USE \/: .*"logger"\?/,
    createTodos('Koa'),
  ],
])('%s: %s', async (example, file, right, wrong, message, main?) => {
  // Below node_modules, where the copy finds the packages.
  const copy = mkdtempSync(join(root, 'node_modules/.slip-'))
  onTestFinished(() => rmSync(copy, { recursive: true }))
  cpSync(join(root, 'examples', example, 'dist'), copy, { recursive: true })
  writeFileSync(join(copy, 'package.json'), '{ "type": "module" }')
  writeFileSync(join(copy, file), readFileSync(join(copy, file), 'utf8').replace(right, wrong))
  if (main) writeFileSync(join(copy, 'main.js'), main)

  const options = { cwd: copy, env: { PORT: '0' }, timeout: 25_000 }
  await expect(promisify(execFile)(process.execPath, ['main.js'], options)).rejects.toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  })
})
