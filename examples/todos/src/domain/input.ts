import { z } from 'zod'
import { ClientError } from './errors.js'

const newTodo = z.object(
  {
    title: z
      .string('title must be a string.')
      .trim()
      .min(1, 'title must not be empty.')
      .max(200, 'title must be at most 200 characters.')
      // PostgreSQL can store neither NUL nor half a surrogate pair.
      .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'title must be one line of text, without control characters.'),
  },
  'The body must be a JSON object, sent as application/json.',
)

export type NewTodo = z.infer<typeof newTodo>

export function parseNewTodo(body: unknown): NewTodo {
  const { data, error } = newTodo.safeParse(body)
  if (error) throw new ClientError(400, error.issues.map(({ message }) => message).join(' '))
  return data
}

/** The largest PostgreSQL `integer`. */
const MAX_ID = 2 ** 31 - 1

export function checkId(id: string): void {
  if (/^[1-9]\d*$/.test(id) && Number(id) <= MAX_ID) return
  throw new ClientError(400, `id must be a whole number from 1 to ${MAX_ID}.`)
}
