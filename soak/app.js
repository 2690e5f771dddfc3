// One process of the built example.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { onExit } from '../checks/servers/cleanup.js'

const MAIN = new URL('../examples/todos/dist/main.js', import.meta.url)
const PROBE = new URL('./probe.js', import.meta.url)
const OPERATIONS = { created: 'INSERT', completed: 'UPDATE', deleted: 'DELETE' }

export class App {
  /** Where Express and Koa listen. */
  origins = []
  /** The messages of the errors that it logged. */
  errors = []
  stderr = ''
  /** The URLs of the requests that it began and did not answer. */
  unanswered = []
  /** What it announced after a commit, as `'INSERT title'`. */
  announced = []
  succeededWhileStopping = 0
  /** What it was told to stop with, once it has been. */
  signal
  #stopping = false
  #child

  constructor(databaseUrl) {
    const child = fork(MAIN, ['--express-port=0', '--koa-port=0'], {
      env: { DATABASE_URL: databaseUrl },
      execArgv: ['--expose-gc', `--import=${PROBE}`],
      silent: true,
    })
    this.#child = child
    onExit(() => child.kill('SIGKILL'))
    child.stderr.on('data', (text) => {
      this.stderr += text
    })
    /** Resolves to the exit code, or the signal that ended it. */
    this.exited = once(child, 'close').then(([code, signal]) => code ?? signal)
    this.ready = this.#whileAlive(
      new Promise((resolve) => {
        createInterface(child.stdout).on('line', (line) => {
          if (line.startsWith('{')) return this.#noteLog(JSON.parse(line))
          if (!line.startsWith('Express is on')) return
          this.origins = line.match(/http:\/\/127\.0\.0\.1:\d+/g)
          resolve(this)
        })
      }),
    )
  }

  /** Asks the probe for `'pool'` or `'heap'`. */
  async measure(figure) {
    this.#child.send(figure)
    const [answer] = await this.#whileAlive(once(this.#child, 'message'))
    return answer
  }

  stop(signal) {
    this.signal = signal
    this.#child.kill(signal)
    return this.exited
  }

  #noteLog({ level, msg, err, url, status, change, title }) {
    if (msg === 'Committed') this.announced.push(`${OPERATIONS[change]} ${title}`)
    if (level >= 50) this.errors.push(err?.message ?? msg)
    if (msg === 'The client left') this.unanswered.push(url)
    if (msg === 'Stopping') this.#stopping = true
    if (this.#stopping && status < 300) this.succeededWhileStopping++
  }

  #whileAlive(promise) {
    const died = this.exited.then((how) => {
      throw new Error(`An example process ended (${how}): ${this.stderr}`)
    })
    return Promise.race([promise, died])
  }
}
