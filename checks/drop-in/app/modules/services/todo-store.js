module.exports = function makeTodoStore() {
  const todos = []
  return {
    add: (owner) => todos.push({ owner, number: todos.length + 1 }),
    of: (owner) => todos.filter((todo) => todo.owner === owner),
  }
}
module.exports[require('awilix').RESOLVER] = { lifetime: 'SINGLETON' }
