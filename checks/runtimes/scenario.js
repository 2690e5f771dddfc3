// What core must do on every runtime. Nothing here may depend on one of them.
import { asAsync, asClass, asFunction, asInput, createContainer } from '@scopewire/core'
import { loadConfig } from '@scopewire/core/config'
import { graphOf, toMermaid } from '@scopewire/core/inspect'

export function expectEqual(actual, expected) {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value))
  if (got !== wanted) throw new Error(`Expected ${wanted}, but got ${got}`)
}

function errorOf(action) {
  try {
    action()
  } catch (error) {
    return error
  }
  throw new Error(`Expected an error from ${action}`)
}

export async function checkCore() {
  const log = []
  class Todos {
    constructor({ tx, user, mark = '!' }) {
      this.text = `${tx.pool} ${user}${mark}`
    }
    [Symbol.asyncDispose]() {
      log.push('close todos')
    }
  }
  const container = createContainer().register({
    pool: asFunction(() => 'pool')
      .singleton()
      .disposer(() => log.push('close pool')),
    user: asInput(),
    tx: asAsync(async ({ pool }) => ({ pool }))
      .scoped()
      .committer(() => log.push('commit'))
      .disposer((_tx, { committed }) => log.push(committed ? 'release' : 'roll back')),
    todos: asClass(Todos).scoped(),
  })
  // Dependencies are read from source, which a runtime or minifier may have rewritten.
  expectEqual(container.validate().unchecked, [])
  await container.start()
  expectEqual(toMermaid(graphOf(container)).includes('todos'), true)

  const read = (user) => container.withScope({ user }, (scope) => scope.resolveAsync('todos'))
  const both = await Promise.all([read('ada'), read('grace')])
  expectEqual(
    both.map(({ text }) => text),
    ['pool ada!', 'pool grace!'],
  )

  log.length = 0
  await read('ada')
  const scope = container.createScope().registerValue({ user: 'ada' })
  expectEqual((await scope.resolveAsync('todos')) === scope.cradle.todos, true)
  await scope.dispose()
  expectEqual(errorOf(() => container.resolve('todos')).name, 'LifetimeError')
  await container.dispose()
  expectEqual(log, ['commit', 'close todos', 'release', 'close todos', 'roll back', 'close pool'])
  expectEqual(errorOf(() => scope.resolve('todos')).name, 'DisposedError')

  const miswired = createContainer().register({ a: asFunction(({ b }) => b) })
  expectEqual(errorOf(() => miswired.validate()).problems[0].path, ['a', 'b'])

  const schema = { parse: (settings) => settings }
  expectEqual(loadConfig({ schema, defaults: { host: 'a' }, env: { HOST: 'b' } }), { host: 'b' })
}
