// The command line of run.js.
import { accessSync, constants } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { contenders as inEveryRow } from '../contenders/index.js'
import { rows } from '../rows.js'

const contenders = [...inEveryRow, 'drop-in']

export const help = `Usage: npm run bench -- [row...] [options]

Rows (all by default):
${rows.map(({ name, title }) => `  ${name.padEnd(12)}${title}`).join('\n')}

Options:
  --only A,B    Run these contenders only: ${contenders.join(', ')}
  --rounds N    Rounds for every row, instead of each row's own number
  --warm-up N   Warm up N times as long, as a slow or busy machine needs
  --json FILE   Also write every round's figures to FILE
  --help        Show this text`

/** @type {(kind: string, given: string[], known: string[]) => void} */
export function checkNames(kind, given, known) {
  const unknown = given.find((name) => !known.includes(name))
  if (unknown === undefined) return
  throw new Error(`There is no ${kind} "${unknown}". Choose from: ${known.join(', ')}.`)
}

/** @type {(option: string, text: string | undefined) => number | undefined} */
function wholeNumber(option, text) {
  if (text === undefined) return undefined
  if (/^[1-9]\d*$/.test(text)) return Number(text)
  throw new Error(`--${option} takes a whole number above 0, not "${text}".`)
}

/** @param {string[]} args */
export function parseOptions(args) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      rounds: { type: 'string' },
      'warm-up': { type: 'string' },
      json: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  })
  const only = values.only?.split(',') ?? contenders
  checkNames('contender', only, contenders)
  const rowNames = rows.map(({ name }) => name)
  checkNames('row', positionals, rowNames)
  const rounds = wholeNumber('rounds', values.rounds)
  const warmUp = wholeNumber('warm-up', values['warm-up']) ?? 1

  // npm runs scripts from the project's root, and keeps the caller's folder in INIT_CWD.
  const json = values.json && resolve(process.env.INIT_CWD ?? '.', values.json)
  // Better now than after minutes of measuring.
  if (json) accessSync(dirname(json), constants.W_OK)

  const chosen = rows
    .filter(({ name }) => positionals.length === 0 || positionals.includes(name))
    .map(({ cases, plan, ...row }) => ({
      ...row,
      cases: cases.filter(({ contender }) => only.includes(contender)),
      plan: {
        ...plan,
        rounds: rounds ?? plan.rounds,
        warmUpMs: plan.warmUpMs * warmUp,
        warmUpCount: (plan.warmUpCount ?? 0) * warmUp,
      },
    }))
    .filter(({ cases }) => cases.length > 0)
  if (chosen.length === 0) throw new Error(`None of those rows has ${only.join(' or ')} in it.`)

  return { help: values.help, rows: chosen, only, json }
}
