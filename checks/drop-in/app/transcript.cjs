// Programs print what they see, a line for each case. Messages may differ, so errors go by class.
const { once } = require('node:events')
const { inspect } = require('node:util')
const { RESOLVER } = require('awilix')

const plain = (text) =>
  text.replaceAll(process.cwd(), '.').replaceAll(RESOLVER.description, 'RESOLVER')

function print(name, value) {
  const layout = { depth: 8, breakLength: Infinity, compact: Infinity, maxArrayLength: null }
  console.log(name, plain(inspect(value, layout)))
}

const nameOf = (error) =>
  error instanceof AggregateError ? error.errors.map(nameOf) : `threw ${error?.name ?? error}`

function attempt(action) {
  try {
    const result = action()
    return result instanceof Promise ? result.catch(nameOf) : result
  } catch (error) {
    return nameOf(error)
  }
}

/** Runs and prints each case in turn. One that throws fails the program. */
async function printCases(cases) {
  for (const [name, action] of Object.entries(cases)) print(name, await action())
  console.log('done')
}

/** The answers to requests such as `GET /todos ada`, where the last word is the user. */
async function answersOf(app, requests) {
  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  const answers = []
  for (const request of requests) {
    const [method, path, user = 'nobody'] = request.split(' ')
    const url = `http://127.0.0.1:${server.address().port}${path}`
    const response = await fetch(url, { method, headers: { 'x-user': user } })
    const allow = response.headers.get('allow') ?? ''
    answers.push(`${request} -> ${response.status} ${allow} ${await response.text()}`)
  }
  server.close()
  server.closeAllConnections()
  return answers
}

module.exports = { answersOf, attempt, print, printCases }
