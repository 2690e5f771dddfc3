import { EntitySchema, MikroORM } from '@mikro-orm/postgresql'
import { fromMikroOrm } from '@scopewire/sql'

export const Item = new EntitySchema({
  name: 'Item',
  tableName: 'items',
  properties: { name: { type: 'string', primary: true } },
})

export const openMikroOrm = (clientUrl, more) =>
  MikroORM.init({
    clientUrl,
    entities: [Item],
    pool: { min: 0, max: 2 },
    driverOptions: { log: { warn() {} } },
    ...more,
  })

export const mikroOrm = {
  async open(url) {
    const orm = await openMikroOrm(url)
    return {
      runner: (isolationLevel) => fromMikroOrm(orm.em, { isolationLevel }),
      close: () => orm.close(),
    }
  },
  insert: (tx, name) => tx.insert(Item, { name }),
  sql: (tx, text) => tx.execute(text),
  savepoint: (tx, work) => tx.transactional(work),
  later(tx) {
    const [builder, fork] = [tx.createQueryBuilder(Item), tx.fork()]
    return {
      'a builder': (name) => builder.insert({ name }).execute(),
      'a flush': (name) => tx.persist(tx.create(Item, { name })).flush(),
      'an early fork': (name) => fork.insert(Item, { name }),
      'a late fork': (name) => tx.fork().insert(Item, { name }),
      'a fork of a fork': (name) => fork.fork().insert(Item, { name }),
    }
  },
  endings: {
    commit: (tx) => tx.commit(),
    rollback: (tx) => tx.rollback(),
    begin: (tx) => tx.begin(),
  },
}
