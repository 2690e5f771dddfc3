// Keeps a fixed number of requests in flight, a tenth of whose clients leave.
import { randomInt } from 'node:crypto'
import { send } from './client.js'

export const CLIENTS = 32

export class Load {
  /** The processes that take new requests. */
  apps = []
  sent = 0
  /** The URLs of the requests whose client left. */
  abandoned = new Set()
  #leavers = 0
  #traffic
  #inFlight = new Set()
  #typicalMs = 10

  constructor(traffic) {
    this.#traffic = traffic
  }

  /** Sends requests until `total` have been sent, and waits for their ends. */
  async runUntil(total) {
    const client = async () => {
      while (this.sent < total) await this.#sendOne()
    }
    await Promise.all(Array.from({ length: CLIENTS }, client))
  }

  /**
   * Signals a process while the load runs on until `total`. Resolves to how the process ended, and
   * the statuses of the requests that were in flight to it.
   */
  async interrupt(app, signal, total) {
    const halfway = (this.sent + total) / 2
    const running = this.runUntil(total)
    const flightsTo = () => [...this.#inFlight].filter((flight) => flight.app === app)
    const others = this.apps.filter((other) => other !== app)
    await this.#until(() => this.sent >= halfway)
    // Left to chance, the faster process might have next to nothing in flight.
    this.apps = [app]
    await this.#until(() => flightsTo().length >= CLIENTS * 0.75)
    const flights = flightsTo()
    this.apps = others
    const exit = await app.stop(signal)
    await running
    const answers = await Promise.all(flights.map(({ answer }) => answer))
    return { exit, statuses: answers.map(({ status }) => status) }
  }

  async #until(condition) {
    while (this.#inFlight.size > 0 && !condition()) {
      await Promise.race([...this.#inFlight].map(({ answer }) => answer))
    }
  }

  async #sendOne() {
    const app = this.apps[randomInt(this.apps.length)]
    const request = this.#traffic.next()
    // The number finds this request in the process's log.
    request.path += `?n=${++this.sent}`
    // Leaving at a random moment hits every stage of a request. If the answer comes first, another
    // client leaves instead.
    const leaves = this.#leavers < Math.floor(this.sent / 10)
    if (leaves) this.#leavers++
    const leaveAfterMs = leaves ? Math.random() * this.#typicalMs * 1.5 : undefined
    const started = performance.now()
    const flight = { app, answer: send(app.origins[randomInt(2)], request, leaveAfterMs) }
    this.#inFlight.add(flight)
    const answer = await flight.answer
    this.#inFlight.delete(flight)
    if (!leaves) this.#typicalMs += (performance.now() - started - this.#typicalMs) / 50
    else if (answer.status === 'left') this.abandoned.add(request.path)
    else this.#leavers--
    this.#traffic.record(request, answer, app)
  }
}
