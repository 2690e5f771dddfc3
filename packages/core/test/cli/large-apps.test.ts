import { expect, test } from 'vitest'
import { project, run, runOn } from './project.js'

const chain = (
  count,
  shared,
) => `const container = createContainer().registerValue({ log: 1, s0: 1 })
  for (let at = 1; at < ${count}; at++)
    container.register('s' + at, asFunction(() => 1).args('s' + (at - 1), '${shared}'))
  export default container`

test('warns of a graph that Mermaid would refuse, and draws a part of it', async () => {
  const whole = await runOn(chain(300, 'log'), 'graph')
  expect(whole.code).toBe(0)
  expect(whole.stderr).toMatch(/too large for Mermaid.* 598 edges.*--dependencies-of/)

  const flags = '--dependencies-of s9,s20 --dependents-of s100 --depth 1 --hide log'.split(' ')
  const { stdout, stderr } = await runOn(chain(300, 'log'), 'graph', ...flags)
  expect(stdout.match(/(?<=\[")\w+/g)).toEqual(['s8', 's9', 's19', 's20', 's100', 's101'])
  expect(stderr).toBe('')
})

test.each([
  ['graph --hide logg', 'no key "logg". Did you mean "log"?'],
  ['graph --depth 2', '--depth counts from'],
  ['graph --dependents-of log --depth all', 'whole number'],
  ['check --hide log', '--hide is for graph'],
])('%s exits 2', async (line, message) => {
  const stderr = expect.stringContaining(message)
  expect(await runOn(chain(2, 'log'), ...line.split(' '))).toEqual({ code: 2, stdout: '', stderr })
})

test('one missing key makes a short report, which hides no other fault', async () => {
  const body = `${chain(301, 'db')}.register({ self: asFunction(({ self }) => self) })`
  const { code, stdout } = await runOn(body, 'check')
  expect(code).toBe(1)
  expect(stdout).toMatch(/301 wiring problems.*"db": 295 more like these.*CYCLE/s)
  expect(stdout.split('\n')).toHaveLength(9)
})

test('says that an empty container was not checked', async () => {
  const empty = await runOn('export default createContainer()', 'check')
  expect(empty.stdout).toContain('empty (0 registrations), so nothing was checked')
  const body = 'export default createContainer().register(class Db {}, asFunction(() => 1))'
  expect((await runOn(body, 'check')).stdout).toBe('app.js: no wiring problems.\n')
})

test('checks and draws a manifest', async () => {
  const folder = project({
    'db.js': 'export default () => process.exit(9)',
    'todos.js': 'export default ({ db }) => db',
    'sound.yaml': 'db: { path: db.js }\ntodos: { path: todos.js }',
    'faulty.json': '{ "todos": { "path": "todos.js" } }',
    'broken.yml': 'db: { path: gone.js }',
  })
  const results = await Promise.all(
    ['check sound.yaml', 'graph sound.yaml', 'check faulty.json', 'check broken.yml'].map((line) =>
      run(folder, line.split(' ')),
    ),
  )
  expect(results).toMatchObject([
    { code: 0, stdout: "sound.yaml: no wiring problems in the manifest's 2 services.\n" },
    { code: 0, stdout: expect.stringContaining('n1 --> n0') },
    { code: 1, stdout: expect.stringMatching(/todos -> db.*read alone/s) },
    {
      code: 2,
      stderr: expect.stringMatching(/^scopewire: Invalid manifest:\n.*There is no file.*\n$/),
    },
  ])
})
