import type { OutgoingHttpHeader, ServerResponse } from 'node:http'

export type SavedHeaders = readonly (readonly [string, OutgoingHttpHeader])[]

const NO_HEADERS: SavedHeaders = []

export function saveHeaders(res: ServerResponse): SavedHeaders {
  const names = res.getHeaderNames()
  return names.length === 0 ? NO_HEADERS : names.map(saveHeader, res)
}

function saveHeader(this: ServerResponse, name: string): SavedHeaders[number] {
  const value = this.getHeader(name) as OutgoingHttpHeader
  // Cookies are added to the array in place.
  return [name, Array.isArray(value) ? [...value] : value]
}

/** A browser needs these to read even an error. */
const KEPT = /^(access-control-|vary$)/

/** Takes back the headers of a reply that won't be sent, leaving a bare 500. */
export function discardReply(res: ServerResponse, saved: SavedHeaders): void {
  const wanted = new Map(saved)
  for (const name of res.getHeaderNames()) {
    if (KEPT.test(name)) wanted.delete(name)
    else if (!wanted.has(name)) res.removeHeader(name)
  }
  for (const [name, value] of wanted) res.setHeader(name, value)
  setServerError(res)
}

export function setServerError(res: ServerResponse): void {
  res.statusCode = 500
  if (!(res.req.httpVersionMajor >= 2)) res.statusMessage = ''
}

/** The status line and headers of an HTTP/1 response, once they are fixed. */
function writtenHead(res: ServerResponse): string | undefined {
  return (res as { _header?: string | null })._header ?? undefined
}

export function writtenStatus(res: ServerResponse): number | undefined {
  const head = writtenHead(res)
  return head ? Number(head.slice('HTTP/1.1 '.length, 'HTTP/1.1 200'.length)) : undefined
}

/** The `Content-Length`, or NaN if there is none. */
export function declaredLength(res: ServerResponse): number {
  // Headers given to `writeHead` alone are kept nowhere but in the serialised head.
  const head = writtenHead(res)
  return Number(
    head ? /\r\ncontent-length: *(\d+)/i.exec(head)?.[1] : res.getHeader('content-length'),
  )
}

/** Whether the headers alone make the response complete. */
export function isBodiless(res: ServerResponse, status: number): boolean {
  return res.req.method === 'HEAD' || [204, 205, 304].includes(status) || declaredLength(res) === 0
}

export const HEADER_SETTERS = ['setHeader', 'appendHeader', 'removeHeader', 'writeHead'] as const
