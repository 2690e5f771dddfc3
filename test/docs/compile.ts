import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { root } from './pages.js'

const options = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
  verbatimModuleSyntax: true,
  skipLibCheck: true,
}

const host = ts.createCompilerHost(options)
const parse = host.getSourceFile
const parsed = new Map()
// Parsing the libraries' declarations is most of a small program's cost.
host.getSourceFile = (path, ...rest) => {
  if (!parsed.has(path)) parsed.set(path, parse(path, ...rest))
  return parsed.get(path)
}

/**
 * Checks `main` with only what it imports, so that no other `Register` augmentation reaches it.
 * Then writes the JavaScript of `files`, any of which it may load by path.
 */
export function compile(main: string, files: string[]) {
  if (files.includes(main)) {
    const errors = ts.getPreEmitDiagnostics(ts.createProgram([main], options, host))
    if (errors.length > 0) throw new Error(ts.formatDiagnostics(errors, host))
  }
  for (const fileName of files) {
    const compilerOptions = { ...options, module: ts.ModuleKind.Preserve }
    const { outputText } = ts.transpileModule(ts.sys.readFile(fileName), {
      fileName,
      compilerOptions,
    })
    writeFileSync(fileName.replace(/ts$/, 'js'), outputText)
  }
}
