const { createController } = require('awilix-koa')

const api = (todoService) => ({
  list(ctx) {
    ctx.body = todoService.list()
  },
  async add(ctx, next) {
    ctx.body = { count: await todoService.add() }
    await next()
  },
})

const members = (ctx, next) => (ctx.get('x-user') === 'nobody' ? ctx.throw(401) : next())
const created = (ctx) => {
  ctx.status = 201
}

module.exports = createController(api)
  .prefix('/v1')
  .prefix('/v2')
  .get('/todos', 'list')
  .post('/todos', 'add', { before: members, after: created })
  .verbs(['PUT', 'PATCH'], '/other', 'add')
