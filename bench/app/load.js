// Loads a generated app, writing its source to .generated/ on first use.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { graphs } from './graphs.js'
import { moduleSource } from './source.js'

/**
 * @typedef {[name: keyof typeof graphs, size: number, secondSize?: number]} GraphName
 * @typedef {{ id: number }} User
 * @typedef {any} Instance Of a generated class, which has no type to name.
 * @typedef {new (...dependencies: unknown[]) => Instance} Class
 *
 * @typedef {object} Service
 * @property {string} key
 * @property {Class} Class
 * @property {import('./graphs.js').Lifetime} lifetime
 * @property {string[]} needs
 * @property {(container: { get(key: string): unknown }) => Instance} factory Positional style only.
 *
 * @typedef {object} Entry
 * @property {string} key
 * @property {Class} Class
 * @property {string[]} builds The keys built for each resolve, dependencies first.
 * @property {(singletons: object, user?: User, tx?: Instance) => Instance} wire Positional style only.
 *
 * @typedef {{ opened: number, committed: number, closed: number }} Ledger Counts transactions.
 * @typedef {{ services: Service[], entries: Entry[], ledger: Ledger }} App
 */

const generatorHash = createHash('sha256')
  .update(readFileSync(new URL('graphs.js', import.meta.url)))
  .update(readFileSync(new URL('source.js', import.meta.url)))
  .digest('hex')
  .slice(0, 8)
const folder = new URL(`../.generated/${generatorHash}/`, import.meta.url)
let copies = 0

/**
 * Each call gives new classes, so that nothing a container remembers about a class carries over.
 * @type {(graph: GraphName, style: import('./source.js').Style) => Promise<App>}
 */
export async function loadApp(graph, style) {
  const [name, size, secondSize = 0] = graph
  const file = new URL(`${graph.join('-')}.${style}.js`, folder)
  if (!existsSync(file)) {
    mkdirSync(folder, { recursive: true })
    // Workers start side by side, and none may import half a file.
    const draft = new URL(`${process.pid}.draft`, folder)
    writeFileSync(draft, moduleSource(graphs[name](size, secondSize), style))
    renameSync(draft, file)
  }
  const { services, entries, ledger } = await import(`${file}?copy=${copies++}`)
  return { services, entries, ledger }
}

/** @type {(app: App, key: string) => Service} */
export function serviceOf(app, key) {
  const service = app.services.find((candidate) => candidate.key === key)
  if (!service) throw new Error(`The app has no service named ${key}`)
  return service
}
