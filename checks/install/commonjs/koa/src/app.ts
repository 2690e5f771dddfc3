import Router from '@koa/router'
import { controller, loadControllers, scopePerRequest } from '@scopewire/koa'
import Koa from 'koa'
import { container } from './container'

export async function createApp(routes: string[]): Promise<Koa> {
  const app = new Koa()
  const router = new Router()
  app.use(scopePerRequest(container, { ambient: true, inputs: () => ({ user: 'ada' }) }))
  router.get(
    '/add',
    controller(({ todos, whoAsks }) => todos.add(whoAsks())),
  )
  if (routes.length > 0) await loadControllers(router, routes)
  app.use(router.routes())

  // @ts-expect-error: the Register augmentation types the cradle
  controller(({ todos }) => todos.add(1))
  // @ts-expect-error: and the scope
  app.use((ctx) => ctx.state.container.cradle.user satisfies number)
  return app
}
