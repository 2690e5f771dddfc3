import { defineMiddlewares, inject } from '@scopewire/express'
import express from 'express'
import { HttpError } from './errors.js'
import type Users from './services/users.js'
import type { User } from './services/users.js'

const authenticate = inject(({ users }: { users: Users }) => (req, _res, next) => {
  const currentUser = users.byToken(req.get('authorization')?.replace(/^Bearer /, ''))
  if (!currentUser) throw new HttpError(401, 'Send a valid bearer token.')
  req.scope.registerValue({ currentUser })
  next()
})

const requireAdmin = inject(({ currentUser }: { currentUser: User }) => (_req, _res, next) => {
  if (!currentUser.isAdmin) throw new HttpError(403, 'This is for administrators.')
  next()
})

export const middlewares = defineMiddlewares({
  routes: [
    { matcher: '/*', middlewares: [authenticate] },
    { matcher: '/admin/*', middlewares: [requireAdmin] },
    { matcher: '/notes', method: 'POST', middlewares: [express.json()] },
  ],
})
