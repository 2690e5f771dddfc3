// jest.resetModules() makes a second copy of core, while the test still holds values of the first.
const load = () => {
  jest.resetModules()
  return { ...require('@scopewire/core'), ...require('@scopewire/core/ambient') }
}
const [first, second] = [load(), load()]

test('they are two copies', () => expect(first.asClass).not.toBe(second.asClass))

test("a container takes the other copy's resolvers, with their lifetimes and hooks", async () => {
  const events = []
  class Todos {
    constructor({ tx, user, port }) {
      this.text = `${tx} ${user} ${port}`
    }
  }
  const container = second.createContainer().register({
    base: first.asValue(80),
    port: first.aliasTo('base'),
    user: first.asInput(),
    tx: first
      .asAsync(async () => 'tx')
      .scoped()
      .committer(() => events.push('commit'))
      .disposer(() => events.push('dispose')),
    todos: first.asClass(Todos).scoped(),
  })
  await container.start()
  await container.withScope({ user: 'ada' }, async (scope) => {
    expect((await scope.resolveAsync('todos')).text).toBe('tx ada 80')
    expect(scope.resolve('todos')).toBe(scope.resolve('todos'))
  })
  expect(events).toEqual(['commit', 'dispose'])
})

test("a container takes the other copy's tokens", () => {
  const Port = first.createToken('Port')
  expect(second.createContainer().register(Port, second.asValue(80)).resolve(Port)).toBe(80)
})

test('each copy sees the ambient scope that the other entered', () => {
  const container = second.createContainer().register({ whoAsks: first.asCurrent('user') })
  const scope = container.createScope().registerValue({ user: 'ada' })
  second.runInScope(scope, () => {
    expect(first.currentScope()).toBe(scope)
    expect(container.resolve('whoAsks')()).toBe('ada')
  })
})

test("what needs a container's insides names the second copy", () => {
  const container = first.createContainer()
  const { graphOf } = require('@scopewire/core/inspect')
  expect(() => second.runInScope(container, () => {})).toThrow('second copy')
  expect(() => graphOf(container)).toThrow('second copy')
})
