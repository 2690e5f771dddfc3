// What the clients ask for, and what they were told.
import { randomInt } from 'node:crypto'

const USERS = 500

const randomUser = () => `user${randomInt(USERS)}`

export class Traffic {
  /** Each change that an owner asked for, with its answer. No todo gets the same one twice. */
  writes = []
  /** Answers that showed or changed another user's todo. */
  leaks = []
  /** Answers that the request should not have got. */
  surprises = []
  todosListed = 0
  intrusionsRefused = 0
  #open = []
  #completed = []
  #titles = 0

  /** A request, with the status it `expects` and what to do `onAnswer`. */
  next() {
    const roll = randomInt(100)
    if (roll < 20 && this.#open.length) return this.#complete(this.#open.shift())
    if (roll >= 20 && roll < 40 && this.#completed.length) {
      return this.#delete(this.#completed.shift())
    }
    if (roll >= 40 && roll < 45 && this.#open.length) return this.#intrude(this.#open.at(-1))
    if (roll >= 45 && roll < 65) return this.#list(randomUser())
    if (roll >= 65 && roll < 68) return { method: 'GET', path: '/todos', expects: 401 }
    if (roll >= 68 && roll < 71) {
      return { method: 'POST', path: '/todos', user: randomUser(), body: '{"title"', expects: 400 }
    }
    return this.#create(randomUser())
  }

  record(request, answer, app) {
    // The one that the process got before it answered, if any.
    const { signal } = app
    const { status } = answer
    const excuses = ['left', ...(request.write ? [500] : []), ...(signal ? ['lost', 503] : [])]
    if (request.write) this.writes.push({ ...request.write, status, signal, app })
    if (status !== request.expects && !excuses.includes(status)) {
      this.surprises.push(`${request.method} ${request.path}: ${status} ${answer.text}`)
    }
    request.onAnswer?.(answer)
  }

  #create(user) {
    const title = `${user}/${++this.#titles}`
    const onAnswer = ({ status, text }) => {
      if (status !== 201) return
      const todo = JSON.parse(text)
      this.#checkOwner(user, todo)
      this.#open.push({ id: todo.id, title, user })
    }
    const write = { operation: 'INSERT', title }
    const body = JSON.stringify({ title })
    return { method: 'POST', path: '/todos', user, body, write, expects: 201, onAnswer }
  }

  #complete(todo) {
    const { id, title, user } = todo
    const onAnswer = ({ status, text }) => {
      if (status === 200) this.#checkOwner(user, JSON.parse(text))
      this.#completed.push(todo)
    }
    const write = { operation: 'UPDATE', title }
    return { method: 'POST', path: `/todos/${id}/complete`, user, write, expects: 200, onAnswer }
  }

  #delete({ id, title, user }) {
    const write = { operation: 'DELETE', title }
    return { method: 'DELETE', path: `/todos/${id}`, user, write, expects: 204 }
  }

  #list(user) {
    const onAnswer = ({ status, text }) => {
      for (const todo of status === 200 ? JSON.parse(text) : []) {
        this.todosListed++
        this.#checkOwner(user, todo)
      }
    }
    return { method: 'GET', path: '/todos', user, expects: 200, onAnswer }
  }

  #intrude({ id, title }) {
    const [method, path] = randomInt(2)
      ? ['DELETE', `/todos/${id}`]
      : ['POST', `/todos/${id}/complete`]
    const onAnswer = ({ status }) => {
      if (status === 404) this.intrusionsRefused++
      if (status < 300) this.leaks.push(`intruder changed ${title}`)
    }
    return { method, path, user: 'intruder', expects: 404, onAnswer }
  }

  #checkOwner(user, { title }) {
    if (!title.startsWith(`${user}/`)) this.leaks.push(`${user} saw ${title}`)
  }
}
