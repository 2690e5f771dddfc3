import { closeSync, openSync, readSync } from 'node:fs'
import { Fault, lineAt } from './fault.js'

const MAX_BYTES = 5 * 1024 * 1024

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'There is no such file',
  EISDIR: 'This is a folder, not a file',
  EACCES: 'This process may not read it',
}

/** The file's text with `\n` line ends, however it was saved. */
export function readText(file: string): string {
  const text = decode(readBytes(file))
    .replace(/^\uFEFF+/, '')
    .replace(/\r{0,2}\n|\r/g, '\n')
  const control = text.search(/[^\P{Cc}\t\n\u0080-\u009f]/u)
  if (control >= 0) {
    throw new Fault(
      'Has a control character. Remove it and save the file as UTF-8',
      lineAt(text, control),
    )
  }
  return text
}

/** Counts what it reads, since a pipe reports no size. */
function readBytes(file: string): Buffer {
  const buffer = Buffer.allocUnsafe(MAX_BYTES + 1)
  let size = 0
  let descriptor: number | undefined
  try {
    descriptor = openSync(file, 'r')
    for (let count = -1; count !== 0 && size <= MAX_BYTES; size += count) {
      count = readSync(descriptor, buffer, size, buffer.length - size, null)
    }
  } catch (error) {
    const code = String((error as NodeJS.ErrnoException).code)
    throw new Fault(READ_FAULTS[code] ?? `Could not be read (${code})`)
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
  if (size > MAX_BYTES) throw new Fault('Larger than the limit of 5 MB')
  return buffer.subarray(0, size)
}

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes)
  // Node's own decoder for big-endian text needs ICU, which small builds lack.
  if (encoding === 'utf-16be' && bytes.length % 2 === 0) bytes.swap16()
  const label = encoding === 'utf-8' ? encoding : 'utf-16le'
  try {
    return new TextDecoder(label, { fatal: true }).decode(bytes)
  } catch {
    const text = new TextDecoder(label).decode(bytes)
    const cause = encoding === 'utf-8' ? 'Not UTF-8, perhaps a legacy code page' : 'Broken UTF-16'
    throw new Fault(`${cause}. Save the file as UTF-8`, lineAt(text, text.indexOf('\uFFFD')))
  }
}

/** By the byte-order mark or, as JSON and YAML specify, by the zero bytes of the first character. */
function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const start = bytes.toString('hex', 0, 4)
  if (/^(fffe0000|0000feff|000000..|..000000)$/.test(start)) {
    throw new Fault('Saved as UTF-32. Save the file as UTF-8', 1)
  }
  if (/^(fffe|..00)/.test(start)) return 'utf-16le'
  return /^(feff|00)/.test(start) ? 'utf-16be' : 'utf-8'
}
