import { fromSequelize } from '@scopewire/sql'
import { DataTypes, Sequelize } from 'sequelize'

export const sequelize = {
  open(url) {
    const root = new Sequelize(url, { pool: { max: 2 }, logging: false })
    root.define(
      'item',
      { name: { type: DataTypes.STRING, primaryKey: true } },
      { timestamps: false },
    )
    return {
      runner: (mode) => fromSequelize(root, mode && { isolationLevel: mode.toUpperCase() }),
      close: () => root.close(),
    }
  },
  insert: (transaction, name) =>
    transaction.sequelize.models.item.create({ name }, { transaction }),
  sql: async (transaction, text) => (await transaction.sequelize.query(text, { transaction }))[0],
  savepoint: (transaction, work) => transaction.sequelize.transaction({ transaction }, work),
  later(transaction) {
    const { item } = transaction.sequelize.models
    const built = item.build()
    return {
      'a builder': (name) => built.set({ name }).save({ transaction }),
      findOrCreate: (name) => item.findOrCreate({ where: { name }, transaction }),
    }
  },
  endings: { commit: (tx) => tx.commit(), rollback: (tx) => tx.rollback() },
}
