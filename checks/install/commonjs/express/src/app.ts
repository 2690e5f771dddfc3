import { controller, loadControllers, scopePerRequest } from '@scopewire/express'
import express from 'express'
import { container } from './container'

export async function createApp(routes: string[]): Promise<express.Express> {
  const app = express()
  app.use(scopePerRequest(container, { ambient: true, inputs: () => ({ user: 'ada' }) }))
  app.get(
    '/add',
    controller(({ todos, whoAsks }) => todos.add(whoAsks())),
  )
  if (routes.length > 0) await loadControllers(app, routes)

  // @ts-expect-error: the Register augmentation types the cradle
  controller(({ todos }) => todos.add(1))
  // @ts-expect-error: and the scope
  app.get('/typed', (req) => req.scope.cradle.user satisfies number)
  return app
}
