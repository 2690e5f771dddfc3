import type { AnyContainer } from '@scopewire/core'
import { loadControllers, scopePerRequest, validateHandlers } from '@scopewire/express'
import express, { type Express } from 'express'
import { answerError } from './errors.js'
import { middlewares } from './middlewares.js'

export async function createApp(container: AnyContainer): Promise<Express> {
  const app = express()
  app.use(scopePerRequest(container))
  app.use(middlewares)
  await loadControllers(app, 'controllers/*.js', { cwd: new URL('.', import.meta.url) })
  app.use(answerError)
  // A mistyped key or method name in any handler stops the process here.
  validateHandlers(app)
  return app
}
