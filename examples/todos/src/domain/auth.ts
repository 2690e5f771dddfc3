import { ClientError } from './errors.js'

export interface User {
  id: string
}

/**
 * A DEMO STAND-IN, not authentication: `Bearer demo-alice` is alice, so anyone can be anyone.
 * Replace it with a check of a signed token, or a session look-up, before you serve other people.
 */
export function authenticate(authorization = ''): User {
  const id = /^Bearer demo-([\w-]{1,64})$/i.exec(authorization)?.[1]
  if (!id) throw new ClientError(401, 'Send a token, such as "Authorization: Bearer demo-alice".')
  return { id }
}
