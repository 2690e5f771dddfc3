import { build } from 'esbuild'
import { createInstrumenter } from 'istanbul-lib-instrument'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { runNode } from './helpers.js'

const APP = `
import { asAsync, asClass, asFunction, asInput, createContainer } from '@scopewire/core'

class Repository {
  table = 'todos'
  constructor({ database, cache = 'no cache' }: any, private readonly unused?: string) {
    Object.assign(this, { database, cache })
  }
}
class TodoRepository extends Repository {
  limit = 10
}
const container = createContainer().register({
  user: asInput(),
  database: asAsync(async ({ user }) => 'database of ' + user).scoped(),
  repository: asClass(TodoRepository).scoped(),
  todos: asFunction(function list({ repository: { database, cache }, user }) {
    return [user, database, cache]
  }),
})
container.start().then(async ({ unchecked }) => {
  const todos = await container.withScope({ user: 'ada' }, (scope) => scope.resolveAsync('todos'))
  const broken = container.fork({ leak: asFunction(({ todos, absent }) => [todos, absent]).singleton() })
  const { name, problems } = await broken.start().catch((error) => error)
  const faults = problems.map((problem) => problem.name + ' ' + problem.path.join())
  console.log(JSON.stringify({ unchecked, todos, name, faults }))
})`

const tsc = (source, target) =>
  ts.transpileModule(source, { compilerOptions: { target, module: 'esnext' } }).outputText

async function bundle(options) {
  const stdin = { contents: APP, loader: 'ts', resolveDir: import.meta.dirname }
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    minify: true,
    write: false,
    ...options,
  })
  return outputFiles[0].text
}

it.each([
  ['tsc for ES2022', () => tsc(APP, 'es2022')],
  ['tsc for ES2018', () => tsc(APP, 'es2018')],
  ['esbuild, bundled and minified', () => bundle({})],
  ['esbuild for ES2018, keeping names', () => bundle({ target: 'es2018', keepNames: true })],
  [
    'istanbul',
    () => createInstrumenter({ esModules: true }).instrumentSync(tsc(APP, 'es2018'), 'app.js'),
  ],
])('resolves and validates the same after %s', async (_name, compile) => {
  expect(JSON.parse(await runNode(await compile()))).toEqual({
    unchecked: [],
    todos: ['ada', 'database of ada', 'no cache'],
    name: 'ValidationError',
    faults: [
      'ResolutionError leak,absent',
      'LifetimeError leak,todos,repository',
      'LifetimeError leak,todos,user',
    ],
  })
})

it('resolves code compiled for ES5, and lists it as unchecked', async () => {
  const app = `
    import { createContainer } from '@scopewire/core'
    class Base { constructor({ url }) { this.url = url } get() { return this.url } }
    class Db extends Base {}
    const container = createContainer().registerValue({ url: 'here' }).registerClass({ db: Db })
    console.log(container.validate().unchecked[0], container.cradle.db.get(), container.build(Db).get())`
  expect(await runNode(tsc(app, 'es5'))).toBe('db here here')
})
