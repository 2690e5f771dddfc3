import type { User } from './auth.js'
import { ClientError } from './errors.js'
import type { NewTodo } from './input.js'

export interface Todo {
  id: number
  title: string
  completed: boolean
}

export interface TodoCompleted {
  todoId: number
  userId: string
}

export interface Db {
  query<Row>(sql: string, params?: unknown[]): Promise<Row[]>
}

export interface Jobs {
  todoCompleted(job: TodoCompleted): Promise<unknown>
}

/** One user's todos. It knows nothing of HTTP, the container, or when `db` commits. */
export class TodoService {
  private readonly db: Db
  private readonly userId: string
  private readonly jobs: Jobs

  constructor({ db, currentUser, jobs }: { db: Db; currentUser: User; jobs: Jobs }) {
    this.db = db
    this.userId = currentUser.id
    this.jobs = jobs
  }

  list(): Promise<Todo[]> {
    return this.db.query('SELECT id, title, completed FROM todos WHERE user_id = $1 ORDER BY id', [
      this.userId,
    ])
  }

  create({ title }: NewTodo): Promise<Todo> {
    return this.one(
      'INSERT INTO todos (user_id, title) VALUES ($1, $2) RETURNING id, title, completed',
      title,
    )
  }

  async complete(id: number): Promise<Todo> {
    // The lock makes a second, simultaneous call wait, and then find the work done.
    const todo = await this.one(
      'SELECT id, title, completed FROM todos WHERE user_id = $1 AND id = $2 FOR UPDATE',
      id,
    )
    if (!todo.completed) {
      await this.db.query('UPDATE todos SET completed = true WHERE id = $1', [id])
      await this.jobs.todoCompleted({ todoId: id, userId: this.userId })
    }
    return { ...todo, completed: true }
  }

  async delete(id: number): Promise<void> {
    await this.one('DELETE FROM todos WHERE user_id = $1 AND id = $2 RETURNING *', id)
  }

  /** The worker's task. A job may be delivered twice, so the second time does nothing. */
  async awardPoint(todoId: number): Promise<void> {
    await this.db.query(
      'INSERT INTO points (user_id, todo_id) VALUES ($1, $2) ON CONFLICT (todo_id) DO NOTHING',
      [this.userId, todoId],
    )
  }

  /** Runs a statement whose `$1` is the user, so another user's todo looks like a missing one. */
  private async one(sql: string, param: unknown): Promise<Todo> {
    const [todo] = await this.db.query<Todo>(sql, [this.userId, param])
    if (!todo) throw new ClientError(404, 'No such todo.')
    return todo
  }
}
