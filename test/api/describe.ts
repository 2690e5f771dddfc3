// Writes out the packages' public declarations as text, and every one that they refer to.
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import ts from 'typescript'

export const root = join(import.meta.dirname, '../..')

/** A package's entry points, each as its import name and declaration file. */
export function entriesOf(folder: string) {
  const { name, exports } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'))
  return Object.entries(exports)
    .filter(([path, target]) => target.types && path !== './adapter')
    .map(([path, target]) => ({
      name: name + path.slice(1),
      file: join(root, folder, target.types),
    }))
}

const printer = ts.createPrinter({ removeComments: true })
const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
const isOurs = (file) => /^packages[\\/]\w+[\\/]dist/.test(relative(root, file.fileName))
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node)
const byName = (a, b) => a.name.localeCompare(b.name, 'en')

export function describeApi(entries) {
  const files = entries.map(({ file }) => file)
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] })
  const checker = program.getTypeChecker()
  const targetOf = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol

  /** Its top-level declarations in our packages: none for a member, or for a library's type. */
  const statementsOf = (symbol) =>
    (targetOf(symbol).declarations ?? [])
      .map(statementOf)
      .filter((statement) => !ts.isModuleDeclaration(statement))
      .filter(({ parent }) => parent && ts.isSourceFile(parent) && isOurs(parent))

  const reached = new Map()
  function reach(symbol) {
    for (const statement of statementsOf(symbol)) {
      if (reached.has(statement)) continue
      reached.set(statement, targetOf(symbol).name)
      follow(statement)
    }
  }
  function follow(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    if (symbol) reach(symbol)
    ts.forEachChild(node, follow)
  }

  const values = {}
  const exported = new Set()
  const sections = entries.map(({ name, file }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file))
    const symbols = checker.getExportsOfModule(module).sort(byName)
    const isValue = (symbol) => targetOf(symbol).flags & ts.SymbolFlags.Value
    values[name] = symbols.filter(isValue).map((symbol) => symbol.name)
    symbols.forEach(reach)
    const statements = symbols.flatMap(statementsOf)
    for (const statement of statements) exported.add(statement)
    const names = symbols.map((symbol) => `// ${isValue(symbol) ? '' : 'type '}${symbol.name}`)
    return section(name, [names.join('\n'), ...statements.map(print)])
  })

  const augmentations = program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap((file) => file.statements.filter(ts.isModuleDeclaration))
  augmentations.forEach(follow)

  const referred = [...reached]
    .filter(([statement]) => !exported.has(statement))
    .map(([statement, name]) => ({ name, text: print(statement).replace(/^export /, '') }))
    .sort(byName)

  const text = [
    '// The public API. After a change that you meant, run `npm run api:update`.\n',
    ...sections,
    section('Augmentations', augmentations.map(print).sort()),
    section(
      'Not exported, but referred to',
      referred.map(({ text }) => text),
    ),
  ].join('\n')
  return { text, values }
}

const section = (title, parts) => `// ======== ${title}\n\n${parts.join('\n\n')}\n`
