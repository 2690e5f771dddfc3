// Compiled, never run: each runner's types, against the real library's own.
import type { PGlite } from '@electric-sql/pglite'
import type { EntityManager as MikroManager } from '@mikro-orm/postgresql'
import { IsolationLevel } from '@mikro-orm/postgresql'
import type { Prisma, PrismaClient } from '@prisma/client'
import { asTransaction, createContainer, type Runner } from '@scopewire/core'
import {
  fromDrizzle,
  fromKnex,
  fromKysely,
  fromMikroOrm,
  fromMysql2,
  fromPg,
  fromPostgres,
  fromPrisma,
  fromSequelize,
  fromTypeOrm,
} from '@scopewire/sql'
import type { MySql2Database } from 'drizzle-orm/mysql2'
import type { NodePgDatabase } from 'drizzle-orm/node-postgres'
import { pgTable, text } from 'drizzle-orm/pg-core'
import type { PostgresJsDatabase } from 'drizzle-orm/postgres-js'
import type { Knex } from 'knex'
import type { Kysely, Transaction as KyselyTransaction } from 'kysely'
import type { Pool as CallbackPool } from 'mysql2'
import type { Connection, Pool as Mysql2Pool, PoolConnection } from 'mysql2/promise'
import type { Client, Pool, PoolClient } from 'pg'
import type { Sql, TransactionSql } from 'postgres'
import type { Sql as OlderSql, TransactionSql as OlderTransactionSql } from 'postgres3'
import { type Sequelize, Transaction as SequelizeTransaction } from 'sequelize'
import type { DataSource, EntityManager } from 'typeorm'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
declare function a<Value>(): Value
/** `gives(runner).exactly<Tx>(true)` compiles only if the runner's transaction is a `Tx`. */
declare function gives<Tx>(runner: Runner<Tx>): { exactly<Wanted>(same: Same<Tx, Wanted>): void }

gives(fromPg(a<Pool>(), 'READ ONLY')).exactly<PoolClient>(true)
gives(fromMysql2(a<Mysql2Pool>(), 'READ ONLY')).exactly<PoolConnection>(true)
gives(fromMysql2(a<CallbackPool>())).exactly<PoolConnection>(true)
gives(fromPostgres(a<Sql>(), 'read only')).exactly<TransactionSql>(true)
gives(fromPostgres(a<OlderSql<{ n: bigint }>>())).exactly<OlderTransactionSql<{ n: bigint }>>(true)
gives(fromKnex(a<Knex>(), { isolationLevel: 'serializable' })).exactly<Knex.Transaction>(true)
gives(fromTypeOrm(a<DataSource>(), 'SERIALIZABLE')).exactly<EntityManager>(true)

type Tables = { items: { name: string } }
const kysely = fromKysely(a<Kysely<Tables>>(), { accessMode: 'read only' })
gives(kysely).exactly<KyselyTransaction<Tables>>(true)

const prisma = fromPrisma(a<PrismaClient>(), { isolationLevel: 'Serializable', timeout: 1 })
gives(prisma).exactly<Prisma.TransactionClient>(true)
const extended = a<PrismaClient>().$extends({ client: { answer: () => 42 } })
fromPrisma(extended)(async (tx) => void (tx.answer() satisfies number))

const { SERIALIZABLE } = SequelizeTransaction.ISOLATION_LEVELS
const sequelize = fromSequelize(a<Sequelize>(), { isolationLevel: SERIALIZABLE })
gives(sequelize).exactly<SequelizeTransaction>(true)

const mikro = fromMikroOrm(a<MikroManager>(), { isolationLevel: IsolationLevel.SERIALIZABLE })
gives(mikro).exactly<MikroManager>(true)

const items = pgTable('items', { name: text().primaryKey() })
type Db = NodePgDatabase<{ items: typeof items }>
type Given<Of extends { transaction(work: never): unknown }> = Parameters<
  Parameters<Of['transaction']>[0]
>[0]
gives(fromDrizzle(a<Db>(), { isolationLevel: 'serializable' })).exactly<Given<Db>>(true)
gives(fromDrizzle(a<MySql2Database>())).exactly<Given<MySql2Database>>(true)
gives(fromDrizzle(a<PostgresJsDatabase>())).exactly<Given<PostgresJsDatabase>>(true)

// The type reaches consumers through the container.
const container = createContainer().register({
  client: asTransaction(() => fromPg(a<Pool>())),
  tx: asTransaction(() => fromDrizzle(a<Db>())),
})
const rows = await (await container.resolveAsync('tx')).query.items.findMany()
const client = await container.resolveAsync('client')
true satisfies Same<[typeof rows, typeof client], [{ name: string }[], PoolClient]>

// @ts-expect-error: the check itself can fail
gives(fromPg(a<Pool>())).exactly<Client>(true)
// @ts-expect-error: not a pool
fromPg(a<Client>())
// @ts-expect-error: not a pool
fromPg(a<PGlite>())
// @ts-expect-error: not a pool
fromMysql2(a<Connection>())
// @ts-expect-error: another library
fromKnex(a<Db>())
// @ts-expect-error: no such level
fromKnex(a<Knex>(), { isolationLevel: 'strict' })
// @ts-expect-error: no such level
fromKysely(a<Kysely<Tables>>(), { isolationLevel: 'strict' })
// @ts-expect-error: no such option
fromDrizzle(a<Db>(), { isolation: 'serializable' })
// @ts-expect-error: no such level
fromPrisma(a<PrismaClient>(), { isolationLevel: 'serializable' })
// @ts-expect-error: no such level
fromTypeOrm(a<DataSource>(), 'STRICT')
// @ts-expect-error: no such option
fromSequelize(a<Sequelize>(), { isolation: SERIALIZABLE })
// @ts-expect-error: no such option
fromMikroOrm(a<MikroManager>(), { isolation: 'serializable' })
