import {
  controller,
  createController,
  defineMiddlewares,
  loadControllers,
  makeClassInvoker,
  mountControllers,
  scopePerRequest,
} from '@scopewire/express'
import express from 'express'
import { expectReplies } from './client.cjs'
import { container } from './container.js'
import { replies } from './replies.js'
import { UserApi } from './routes/user.js'

await container.start()

const app = express()
app.use(
  scopePerRequest(container, {
    ambient: true,
    inputs: (req) => ({ user: req.get('x-user') ?? 'guest' }),
  }),
)
app.use(
  defineMiddlewares({
    routes: [{ matcher: '/admin/*', middlewares: [(_req, res) => res.sendStatus(403)] }],
  }),
)
app.post(
  '/todos/:title',
  controller(({ todos }, req) => todos.add(String(req.params.title))),
)
app.post(
  '/refused/:title',
  controller(({ todos }, req, res) => {
    res.status(409)
    return todos.add(String(req.params.title))
  }),
)
app.get(
  ['/saved', '/admin/saved'],
  controller(({ saved }) => saved),
)
app.get(
  '/me',
  controller(({ whoAsks }) => whoAsks()),
)
app.get('/invoked', makeClassInvoker(UserApi)('show'))
mountControllers(app, createController(UserApi).prefix('/mounted').get('/user', 'show'))
await loadControllers(app, 'dist/routes/*.js')

// @ts-expect-error: the Register augmentation types the cradle
controller(({ todos }) => todos.add(1))
// @ts-expect-error: and the scope
app.get('/typed', (req) => req.scope.cradle.user satisfies number)

await expectReplies(app.listen(0, '127.0.0.1'), replies)
await container.dispose()
