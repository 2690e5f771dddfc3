import type { Composer, CST, ErrorCode, ParsedNode, YAMLError } from 'yaml'
import { MAX_DEPTH, MAX_VALUES } from '../../config/limits.js'
import libraries from '../libraries.cjs'
import { Fault, lineAt, TOO_DEEP, TOO_LARGE } from './fault.js'

/** Each costs the parser memory, even a blank line. */
const MAX_TOKENS = 1_500_000
const MAX_LINES = 500_000
const MOST_ERRORS = 100

// The parser's own messages quote the source, so they are never passed on.
const REASONS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'a bad backslash escape. Use single quotes, or / in a path',
  BAD_INDENT: 'wrong indentation, or a missing closing bracket',
  BAD_SCALAR_START: 'a value that starts with @, % or ` needs quotes',
  BLOCK_AS_IMPLICIT_KEY: 'wrong indentation, or a value with ": " in it that needs quotes',
  MISSING_CHAR: 'a colon, space, comma, closing quote or bracket is missing',
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and a space after it',
  TAB_AS_INDENT: 'indent with spaces, not tabs',
  TAG_RESOLVE_FAILED: 'an unknown tag. A value that starts with ! needs quotes',
}

/** The syntax tree of the file's one document. */
export function parseYamlTree(text: string): ParsedNode | null {
  const { Composer } = libraries.yaml()
  checkSize(text)
  // Duplicate keys are found later: the parser's own check takes quadratic time.
  const composer = new Composer({ uniqueKeys: false, resolveKnownTags: false, schema: 'core' })
  keepFirstErrors(composer)
  let root: ParsedNode | null = null
  for (const { contents, errors, warnings, range } of composer.compose(
    tokensOf(text),
    true,
    text.length,
  )) {
    const [error] = [...errors, ...warnings].sort((a, b) => a.pos[0] - b.pos[0])
    if (error) throw syntaxFault(error, text)
    if (!contents || contents.range[0] === contents.range[1]) continue
    if (root) throw new Fault('A second document starts here. Keep one', lineAt(text, range[0]))
    root = contents
  }
  return root
}

/** Counts from the lexer alone, which is quick and keeps nothing. */
function checkSize(text: string): void {
  const { Lexer } = libraries.yaml()
  if (lineAt(text, text.length - 1) > MAX_LINES) {
    throw new Fault('Has more than the limit of 500,000 lines')
  }
  const brackets: string[] = []
  let values = 0
  let tokens = 0
  let previous = ''
  let startsEntry = false
  for (const lexeme of new Lexer().lex(text)) {
    // A unit separator announces that the next lexeme is a scalar's text.
    const mark = previous === '\x1f' ? 'text' : lexeme
    previous = lexeme
    if (mark !== '\x1f' && ++tokens > MAX_TOKENS) {
      throw new Fault('Has more than the limit of 1,500,000 words, signs, gaps and line ends')
    }
    if (/^[\s#]/.test(mark)) continue
    const closes = mark === ']' || mark === '}'
    if (startsEntry && !closes) values++
    if (mark === '-' || mark === '?' || (mark === ':' && brackets.at(-1) !== '{')) values++
    if (mark === '[' || mark === '{') brackets.push(mark)
    else if (closes) brackets.pop()
    startsEntry = mark === '[' || mark === '{' || mark === ','
    // The parser reports this, with its line.
    if (brackets.length > MAX_DEPTH + 2) return
    if (values > MAX_VALUES) throw new Fault(TOO_LARGE)
  }
}

/** The composer has no option for this, and would make an Error for every stray sign. */
function keepFirstErrors(composer: Composer): void {
  const report = Reflect.get(composer, 'onError') as (...details: unknown[]) => void
  let count = 0
  Reflect.set(composer, 'onError', (...details: unknown[]) => {
    if (count++ < MOST_ERRORS) report(...details)
  })
}

function syntaxFault({ code, pos }: YAMLError, text: string): Fault {
  const line = lineAt(text, pos[0])
  const source = text.split('\n', line)[line - 1] ?? ''
  let reason =
    REASONS[code] ?? 'unexpected text. Check the indentation, and quote special characters'
  if (source.startsWith('```')) reason = 'remove the Markdown fence'
  else if (/(^\s*|[:-])\u00a0/.test(source)) reason = 'retype the no-break space as a plain one'
  return new Fault(`Not valid YAML: ${reason}`, line)
}

/** Stops at the first error or level too many, before a whole file of brackets is in memory. */
function* tokensOf(text: string): Generator<CST.Token> {
  const { Lexer, Parser } = libraries.yaml()
  const parser = new Parser()
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token
      if (token.type === 'error') return
    }
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw new Fault(TOO_DEEP, lineAt(text, parser.offset))
  }
  yield* parser.end()
}
