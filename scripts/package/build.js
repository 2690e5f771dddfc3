// Builds the package in the working directory, for `import` and `require`, from its `exports`.
// Usage: node scripts/package/build.js [program...]
// A program, such as cli/main, is a further ES module that the package runs and doesn't export.
import { bundle } from './bundle.js'
import { compile } from './compile.js'
import { declarationsOf } from './declarations.js'
import { readManifest } from './manifest.js'
import { writeDist } from './output.js'

const manifest = readManifest('.')
const compiled = compile()
if (!compiled) process.exit(1)

// Makes dist/**/*.d.ts CommonJS, which both formats can import. Some bundlers look no further
// than the nearest package.json for `sideEffects`.
const marker = { type: 'commonjs', sideEffects: manifest.sideEffects === false ? false : undefined }

writeDist([
  ['package.json', `${JSON.stringify(marker)}\n`],
  ...declarationsOf(manifest, compiled),
  ...(await bundle(manifest, compiled, process.argv.slice(2))),
])
