const { createController } = require('awilix-express')

class TodoApi {
  constructor(todoService) {
    this.todos = todoService
  }
  list(_req, res) {
    res.json(this.todos.list())
  }
  async add(_req, res) {
    res.status(201).json(await this.todos.add())
  }
  pass(req, _res, next) {
    req.passed = true
    next()
  }
}

const members = (req, res, next) => (req.get('x-user') === 'nobody' ? res.sendStatus(401) : next())

exports.todos = createController(TodoApi)
  .prefix('/v1')
  .prefix('/v2')
  .get('/todos', 'list')
  .post('/todos', 'add', { before: members })
  .verbs(['PUT', 'PATCH'], '/other', 'add')
  .all('/pass', 'pass', { after: (req, res) => res.json(req.passed) })
exports.notAController = null
