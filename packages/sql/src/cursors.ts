// An open cursor occupies its connection, so COMMIT would wait behind one that is never read out.
import { ignore, tooLate } from './errors.js'
import type { Fence } from './fence.js'

export interface Stream {
  destroy(error?: Error): unknown
  on(event: string, listener: () => void): unknown
}

/** Its reader gets an error, so that the rows so far aren't taken for all of them. */
export function destroyAtEnd(fence: Fence, stream: Stream): void {
  const forget = fence.atEnd(() => {
    stream.on('error', ignore)
    stream.destroy(tooLate())
  })
  stream.on('close', forget)
}

export async function* iterateUntilEnd<Row>(
  fence: Fence,
  sql: string,
  rows: AsyncIterable<Row>,
): AsyncGenerator<Row> {
  fence.admit(sql)
  const iterator = rows[Symbol.asyncIterator]()
  let step: Promise<IteratorResult<Row>> | undefined
  const close = async (): Promise<void> => {
    await step?.catch(ignore)
    await iterator.return?.()
  }
  const forget = fence.atEnd(close)
  try {
    while (true) {
      step = fence.send('', () => iterator.next())
      const { done, value } = await step
      if (done) return
      yield value
    }
  } finally {
    await close().finally(forget)
  }
}
