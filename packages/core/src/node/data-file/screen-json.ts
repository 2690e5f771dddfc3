import { MAX_DEPTH, MAX_VALUES } from '../../config/limits.js'
import { Fault, lineAt, TOO_DEEP, TOO_LARGE } from './fault.js'

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|\/\/[^\n]*|\/\*.*?(?:\*\/|$)|[[\]{}:]|[^\s"/[\]{}:,]+/gs

/**
 * Checks the limits before the parser spends memory, and blanks out the comments, since it recurses
 * once for each in a row. Everything else stays at its line and column.
 */
export function screenJson(text: string): string {
  let screened = ''
  let depth = 0
  // The outermost object is not counted. A key is, until its colon.
  let values = -1
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token.startsWith('/')) {
      if (token.startsWith('/*') && !token.slice(2).endsWith('*/')) {
        throw new Fault('Not valid JSON: a comment lacks its closing */', lineAt(text, index))
      }
      screened += text.slice(screened.length, index) + token.replace(/[^\n]/g, ' ')
    } else if (token === ']' || token === '}') depth--
    else if (token === ':') values--
    else if (++values > MAX_VALUES) throw new Fault(TOO_LARGE)
    if ((token === '[' || token === '{') && ++depth > MAX_DEPTH) {
      throw new Fault(TOO_DEEP, lineAt(text, index))
    }
  }
  return screened + text.slice(screened.length)
}
