import type { User } from './auth.js'
import type { Db } from './db.js'
import { ClientError } from './errors.js'
import type { NewTodo } from './input.js'

export type Todo = { id: number; title: string; completed: boolean }
export type Change = Todo & { change: 'created' | 'completed' | 'deleted' }
export type TodoCompleted = { todoId: number; userId: string }
export type Jobs = { todoCompleted(job: TodoCompleted): Promise<unknown> }

type Needs = {
  db: Db
  currentUser: User
  jobs: Jobs
  afterCommit: (callback: () => void) => void
  announce: (change: Change) => void
}

const TODO = 'id, title, completed'

/** One user's todos. It knows nothing of HTTP, the container, or when `db` commits. */
export class TodoService {
  private readonly db: Db
  private readonly userId: string
  private readonly jobs: Jobs
  private readonly announce: Needs['announce']

  constructor({ db, currentUser, jobs, afterCommit, announce }: Needs) {
    this.db = db
    this.userId = currentUser.id
    this.jobs = jobs
    this.announce = (change) => afterCommit(() => announce(change))
  }

  async list(): Promise<Todo[]> {
    const sql = `SELECT ${TODO} FROM todos WHERE user_id = $1 ORDER BY id`
    return (await this.db.query<Todo>(sql, [this.userId])).rows
  }

  async create({ title }: NewTodo): Promise<Todo> {
    const sql = `INSERT INTO todos (user_id, title) VALUES ($1, $2) RETURNING ${TODO}`
    const todo = await this.one(sql, title)
    this.announce({ ...todo, change: 'created' })
    return todo
  }

  async complete(id: number): Promise<Todo> {
    // The lock makes a second, simultaneous call wait, and then find the work done.
    const sql = `SELECT ${TODO} FROM todos WHERE user_id = $1 AND id = $2 FOR UPDATE`
    const todo = await this.one(sql, id)
    if (todo.completed) return todo
    await this.db.query('UPDATE todos SET completed = true WHERE id = $1', [id])
    await this.jobs.todoCompleted({ todoId: id, userId: this.userId })
    this.announce({ ...todo, completed: true, change: 'completed' })
    return { ...todo, completed: true }
  }

  async delete(id: number): Promise<void> {
    const sql = `DELETE FROM todos WHERE user_id = $1 AND id = $2 RETURNING ${TODO}`
    this.announce({ ...(await this.one(sql, id)), change: 'deleted' })
  }

  /** The worker's task. A job may be delivered twice, so the second time does nothing. */
  async awardPoint(todoId: number): Promise<void> {
    const sql = 'INSERT INTO points (user_id, todo_id) VALUES ($1, $2) ON CONFLICT DO NOTHING'
    await this.db.query(sql, [this.userId, todoId])
  }

  /** Runs a statement whose `$1` is the user, so another user's todo looks like a missing one. */
  private async one(sql: string, param: unknown): Promise<Todo> {
    const [todo] = (await this.db.query<Todo>(sql, [this.userId, param])).rows
    if (!todo) throw new ClientError(404, 'No such todo.')
    return todo
  }
}
