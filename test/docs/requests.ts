const MENTION = /\/\/ (?:GET|HEAD|POST|PUT|PATCH|DELETE) \/.* -> .*/g
const REQUEST = /^\/\/ (\w+) (\S+)(?: \((.+?)\))?(?: (.+?))? -> (\d{3})(?: (.+))?$/

/**
 * The requests that a program's comments name, each with the reply it must get:
 * `// POST /todos (x-user: ada, x-team: red) {"title":"milk"} -> 200 {"id":1}`.
 * The headers, the JSON body and the reply's body are optional.
 */
export function requestsIn(source: string) {
  return (source.match(MENTION) ?? []).map((comment) => {
    const match = REQUEST.exec(comment)
    if (!match) throw new Error(`Expected a status after the arrow: ${comment}`)
    const [, method, path, headerList, body, status, reply] = match
    const headers = headerList?.split(', ').map((header) => header.split(': ')) ?? []
    if (body) headers.push(['content-type', 'application/json'])
    return { method, path, headers, body, status: Number(status), reply }
  })
}
