import { Composer, type CST, type ErrorCode, Lexer, type ParsedNode, Parser } from 'yaml'
import { MAX_DEPTH } from '../../config/tree.js'
import { Fault, lineAt, TOO_DEEP } from './fault.js'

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
  // Duplicate keys are found later: the parser's own check takes quadratic time.
  const composer = new Composer({ uniqueKeys: false, resolveKnownTags: false, schema: 'core' })
  let root: ParsedNode | null = null
  for (const { contents, errors, warnings, range } of composer.compose(
    tokensOf(text),
    true,
    text.length,
  )) {
    const [error] = [...errors, ...warnings].sort((a, b) => a.pos[0] - b.pos[0])
    if (error) {
      const reason =
        REASONS[error.code] ??
        'unexpected text. Check the indentation, and quote special characters'
      throw new Fault(`Not valid YAML: ${reason}`, lineAt(text, error.pos[0]))
    }
    if (!contents || contents.range[0] === contents.range[1]) continue
    if (root) throw new Fault('A second document starts here. Keep one', lineAt(text, range[0]))
    root = contents
  }
  return root
}

/** Stops at the first level too many, before a whole file of brackets is in memory. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser()
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme)
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw new Fault(TOO_DEEP, lineAt(text, parser.offset))
  }
  yield* parser.end()
}
