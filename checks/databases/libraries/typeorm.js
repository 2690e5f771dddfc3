import { fromTypeOrm } from '@scopewire/sql'
import { DataSource, EntitySchema } from 'typeorm'

export const Item = new EntitySchema({
  name: 'items',
  columns: { name: { type: 'varchar', primary: true } },
})

export const typeOrmOn = (type) => ({
  async open(url) {
    const source = await new DataSource({ type, url, poolSize: 2, entities: [Item] }).initialize()
    return {
      runner: (mode) => fromTypeOrm(source, mode?.toUpperCase()),
      close: () => source.destroy(),
    }
  },
  insert: (tx, name) => tx.insert(Item, { name }),
  sql: (tx, text) => tx.query(text),
  savepoint: (tx, work) => tx.transaction(work),
  later(tx) {
    const [builder, repository] = [tx.createQueryBuilder().insert(), tx.getRepository(Item)]
    return {
      'a builder': (name) => builder.into(Item).values({ name }).execute(),
      'a repository': (name) => repository.save({ name }),
    }
  },
  endings: {
    commitTransaction: (tx) => tx.queryRunner.commitTransaction(),
    rollbackTransaction: (tx) => tx.queryRunner.rollbackTransaction(),
    release: (tx) => tx.release(),
  },
  async *rows(tx, text) {
    yield* await tx.queryRunner.stream(text)
  },
})
