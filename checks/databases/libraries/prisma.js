import { PrismaPg } from '@prisma/adapter-pg'
import { PrismaClient } from '@prisma/client'
import { fromPrisma } from '@scopewire/sql'

export const prisma = {
  open(connectionString) {
    const client = new PrismaClient({ adapter: new PrismaPg({ connectionString, max: 2 }) })
    return {
      runner: (mode) => fromPrisma(client, mode && { isolationLevel: 'Serializable' }),
      close: () => client.$disconnect(),
    }
  },
  insert: async (tx, name) => tx.item.create({ data: { name } }),
  sql: async (tx, text) => tx.$queryRawUnsafe(text),
  savepoint: (tx, work) => tx.$transaction(work),
  later(tx) {
    const lazy = tx.item.create({ data: { name: 'a builder' } })
    return {
      'a builder': () => lazy,
      'a template': (name) => tx.$executeRaw`INSERT INTO items VALUES (${name})`,
      'a batch': (name) => tx.$transaction([tx.item.count(), tx.item.create({ data: { name } })]),
    }
  },
  endings: { 'a COMMIT in a template': (tx) => tx.$executeRaw`COMMIT` },
}
