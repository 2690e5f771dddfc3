import { asValue, createContainer } from 'awilix'
import * as onExpress from 'awilix-express'
import * as onKoa from 'awilix-koa'
import express, { type NextFunction, type Request, type Response } from 'express'
import Koa, { type Context, type Next } from 'koa'

const { answersOf, printCases } = require('../../transcript.cjs')

const order: string[] = []
const container = createContainer()
container.register({ greeting: asValue('hello') })
const REQUESTS = ['GET /users/7', 'POST /users', 'PUT /users', 'DELETE /users/7']

const step = (name: string) => (_req: Request, _res: Response, next: NextFunction) => {
  order.push(name)
  next()
}

@onExpress.route('/users')
@onExpress.before(step('class'))
class ExpressUsers {
  constructor(private readonly deps: { greeting: string }) {}

  @onExpress.route('/:id')
  @onExpress.GET()
  @onExpress.before([step('first'), step('second')])
  show(req: Request, res: Response): void {
    res.send(`${this.deps.greeting} ${req.params.id}`)
  }

  @onExpress.verbs([onExpress.HttpVerbs.POST, onExpress.HttpVerbs.PUT])
  @onExpress.after((_req: Request, res: Response) => res.send('after'))
  save(_req: Request, _res: Response, next: NextFunction): void {
    next()
  }
}

@onKoa.route('/users')
class KoaUsers {
  constructor(private readonly deps: { greeting: string }) {}

  @onKoa.route('/:id')
  @onKoa.GET()
  @onKoa.before((ctx: Context, next: Next) => order.push(ctx.path) && next())
  show(ctx: Context): void {
    ctx.body = `${this.deps.greeting} ${ctx.params.id}`
  }

  @onKoa.POST()
  save(ctx: Context): void {
    ctx.status = 201
  }
}

printCases({
  express() {
    const app = express().use(onExpress.scopePerRequest(container))
    return answersOf(app.use(onExpress.controller(ExpressUsers)), REQUESTS)
  },
  koa() {
    const app = new Koa().use(onKoa.scopePerRequest(container))
    return answersOf(app.use(onKoa.controller([KoaUsers])), REQUESTS)
  },
  order: () => order,
})
