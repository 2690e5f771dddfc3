import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { asFunction, createContainer } from '@scopewire/core'
import { graphOf, toDot, toMermaid } from '@scopewire/core/inspect'
import { describe, expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { FAULTY, IMPORT, launch, project, run, runOn, SOUND } from './project.js'

describe('usage', () => {
  test.each(['--help', 'graph -h'])('%s prints help', async (args) => {
    const { code, stdout } = await run('.', args.split(' '))
    expect(code).toBe(0)
    expect(stdout).toMatch(/scopewire check <module>.*--format.*Exit codes/s)
  })

  test('--version prints the version', async () => {
    const stdout = `${manifest.version}\n`
    expect(await run('.', ['--version'])).toEqual({ code: 0, stdout, stderr: '' })
  })

  test.each([
    [[], 'No command given'],
    [['draw', 'a.js'], 'Unknown command "draw"'],
    [['check'], 'check needs the path'],
    [['check', 'a.js', 'b.js'], 'takes one module, but got 2'],
    [['check', 'a.js', '--format', 'dot'], '--format is for graph'],
    [['graph', 'a.js', '--format', 'png'], 'Use one of: mermaid, dot, json'],
    [['graph', 'a.js', '--format'], 'argument missing'],
    [['graph', 'a.js', '--fromat'], "Unknown option '--fromat'"],
  ])('%j exits 2', async (args, message) => {
    const stderr = expect.stringContaining(message)
    expect(await run('.', args)).toEqual({ code: 2, stdout: '', stderr })
  })
})

describe('check', () => {
  test('exits 0, lists what is unchecked and builds nothing', async () => {
    const body = `export default ${SOUND}.register({ old: asFunction((deps) => process.exit(9)).singleton() })`
    expect(await runOn(body, 'check')).toEqual({
      code: 0,
      stdout:
        "app.js: no wiring problems.\nNot checked, as their dependencies can't be read (1):\n- old\n",
      stderr: '',
    })
  })

  test('exits 1 and lists every problem, one a line', async () => {
    const { code, stdout } = await runOn(
      `export default ${FAULTY}.register({
        user: asInput(),
        self: asFunction(({ self }) => self),
        'two\\nlines\\x1b': asFunction(({ user }) => user).singleton(),
      })`,
      'check',
    )
    expect(code).toBe(1)
    expect(stdout.split('\n')).toEqual([
      'app.js: 3 wiring problems.',
      expect.stringMatching(/^- MISSING_KEY: .*todos -> db/),
      expect.stringMatching(/^- CYCLE: .*self -> self/),
      expect.stringMatching(/^- CAPTURED_DEPENDENCY: .*two\\nlines\\u\{1b\} -> user/),
      '',
    ])
  })

  test("exits 1 when the module's own start() finds the problem", async () => {
    const body = `export const container = ${FAULTY}; await container.start()`
    const problem = expect.stringContaining('todos -> db')
    expect(await runOn(body, 'check')).toEqual({ code: 1, stdout: problem, stderr: '' })
    expect(await runOn(body, 'graph')).toEqual({ code: 1, stdout: '', stderr: problem })
  })
})

describe('graph', () => {
  const graph = graphOf(createContainer().register({ todos: asFunction(() => 1) }))
  const LARGE = `const container = createContainer()
    for (let at = 0; at < 10000; at++) container.registerValue('value' + at, at)
    export default container`

  test.each([
    [[], toMermaid(graph)],
    [['--format', 'mermaid'], toMermaid(graph)],
    [['--format=dot'], toDot(graph)],
    [['--format', 'json'], `${JSON.stringify(graph, null, 2)}\n`],
  ])('prints with %j', async (flags, stdout) => {
    const result = await runOn(`export default ${SOUND}`, 'graph', ...flags)
    expect(result).toEqual({ code: 0, stdout, stderr: '' })
  })

  test('draws faulty wiring, and exits 1', async () => {
    expect(await runOn(`export default ${FAULTY}`, 'graph')).toEqual({
      code: 1,
      stdout: expect.stringMatching(/^flowchart.*MISSING KEY/s),
      stderr: expect.stringContaining('todos -> db'),
    })
  })

  test("moves the module's own output to stderr", async () => {
    const body = `import { writeSync } from 'node:fs'
      console.log('console')
      writeSync(1, 'descriptor\\n')
      process.on('exit', () => console.log('exit'))
      process.send('ready')
      export default ${SOUND}`
    const stderr = 'console\ndescriptor\nexit\n'
    expect(await runOn(body, 'graph')).toEqual({ code: 0, stdout: toMermaid(graph), stderr })
  })

  test('exits despite an open server and timer, with all of a large output', async () => {
    const body = `import { createServer } from 'node:http'
      createServer().listen(0, '127.0.0.1')
      setInterval(() => {}, 1000)
      ${LARGE}`
    const { code, stdout } = await runOn(body, 'graph', '--format', 'json')
    expect(code).toBe(0)
    expect(JSON.parse(stdout).nodes).toHaveLength(10_000)
  })

  test('ends quietly if its reader leaves', async () => {
    const child = launch(project({ 'app.js': IMPORT + LARGE }), ['graph', 'app.js'])
    child.stdout.destroy()
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]])
  })
})

test('leaves no process behind when it is killed', async () => {
  const body = `setTimeout(() => console.log('survived'), 20_000)
    console.log('loading')
    await new Promise(() => {})`
  const child = launch(project({ 'app.js': body }), ['check', 'app.js'])
  await once(child.stderr, 'readable')
  child.kill()
  // The pipe ends only when the module's process has let go of it too.
  expect(await text(child.stderr)).toBe('loading\n')
})
