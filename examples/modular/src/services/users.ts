export interface User {
  name: string
  isAdmin: boolean
}

/** Fixed demo tokens. A real app would check a session or a signed token. */
export default class Users {
  static LIFE_TIME = 'SINGLETON'

  private readonly users = new Map<string | undefined, User>([
    ['member-token', { name: 'member', isAdmin: false }],
    ['admin-token', { name: 'admin', isAdmin: true }],
  ])

  byToken(token: string | undefined): User | undefined {
    return this.users.get(token)
  }
}
