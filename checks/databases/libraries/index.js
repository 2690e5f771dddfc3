// Each library, as its users would call it, behind one set of names:
//   open(url)               a pool of 2: `{ runner(mode), close() }`. `mode` is 'serializable' or none
//   insert(tx, name)        adds an item now
//   sql(tx, text)           runs a statement, and gives its rows
//   savepoint(tx, work)     calls `work` with whatever the library's savepoints give
//   later(tx)               the ways to keep a write for later: `{ way: (name) => Promise }`
//   endings                 the methods that end a transaction by hand
//   rows(tx, text)          an async iterable that reads through a cursor, if the library has one
import { drizzleOnMysql2, drizzleOnPg, drizzleOnPostgresJs } from './drizzle.js'
import { knexOn } from './knex.js'
import { kyselyOnMysql2, kyselyOnPg } from './kysely.js'
import { mikroOrm } from './mikro-orm.js'
import { mysql2 } from './mysql2.js'
import { nodePostgres } from './pg.js'
import { postgres3, postgres4 } from './postgres.js'
import { prisma } from './prisma.js'
import { sequelize } from './sequelize.js'
import { typeOrmOn } from './typeorm.js'

export const onPostgres = {
  pg: nodePostgres,
  'postgres.js 3': postgres3,
  'postgres.js 4': postgres4,
  Knex: knexOn('pg'),
  Kysely: kyselyOnPg,
  'Drizzle on pg': drizzleOnPg,
  'Drizzle on postgres.js': drizzleOnPostgresJs,
  Prisma: prisma,
  TypeORM: typeOrmOn('postgres'),
  Sequelize: sequelize,
  MikroORM: mikroOrm,
}

export const onMariaDb = {
  mysql2,
  Knex: knexOn('mysql2'),
  Kysely: kyselyOnMysql2,
  Drizzle: drizzleOnMysql2,
  TypeORM: typeOrmOn('mariadb'),
  Sequelize: sequelize,
}
