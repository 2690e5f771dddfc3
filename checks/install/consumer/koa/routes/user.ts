import { createController } from '@scopewire/koa'
import type { Context } from 'koa'

export class UserApi {
  constructor(private readonly deps: { user: string }) {}

  show(ctx: Context): void {
    ctx.body = this.deps.user
  }
}

export default createController(UserApi).prefix('/loaded').get('/user', 'show')
