import Router from '@koa/router'
import {
  controller,
  createController,
  defineMiddlewares,
  loadControllers,
  makeClassInvoker,
  mountControllers,
  scopePerRequest,
} from '@scopewire/koa'
import Koa from 'koa'
import { expectReplies } from './client.cjs'
import { container } from './container.js'
import { replies } from './replies.js'
import { UserApi } from './routes/user.js'

await container.start()

const app = new Koa()
const router = new Router()
app.use(
  scopePerRequest(container, { ambient: true, inputs: (ctx) => ({ user: ctx.get('x-user') }) }),
)
app.use(
  defineMiddlewares({ routes: [{ matcher: '/admin/*', middlewares: [(ctx) => ctx.throw(403)] }] }),
)
router.post(
  '/todos/:title',
  controller(({ todos }, ctx) => todos.add(ctx.params.title)),
)
router.post(
  '/refused/:title',
  controller(({ todos }, ctx) => {
    ctx.status = 409
    return todos.add(ctx.params.title)
  }),
)
router.get(
  ['/saved', '/admin/saved'],
  controller(({ saved }) => saved),
)
router.get(
  '/me',
  controller(({ whoAsks }) => whoAsks()),
)
router.get('/invoked', makeClassInvoker(UserApi)('show'))
mountControllers(router, createController(UserApi).prefix('/mounted').get('/user', 'show'))
await loadControllers(router, 'dist/routes/*.js')
app.use(router.routes())

// @ts-expect-error: the Register augmentation types the cradle
controller(({ todos }) => todos.add(1))
// @ts-expect-error: and the scope
router.get('/typed', (ctx) => ctx.state.container.cradle.user satisfies number)

await expectReplies(app.listen(0, '127.0.0.1'), replies)
await container.dispose()
