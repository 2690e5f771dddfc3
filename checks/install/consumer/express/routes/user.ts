import { createController } from '@scopewire/express'
import type { Request, Response } from 'express'

export class UserApi {
  constructor(private readonly deps: { user: string }) {}

  show(_req: Request, res: Response): void {
    res.send(this.deps.user)
  }
}

export default createController(UserApi).prefix('/loaded').get('/user', 'show')
