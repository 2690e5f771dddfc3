// The clients that the guide's line for each library is tried on.
import { EntitySchema, MikroORM } from '@mikro-orm/postgresql'
import { PrismaPg } from '@prisma/adapter-pg'
import { PrismaClient } from '@prisma/client'
import { drizzle as createDrizzle } from 'drizzle-orm/node-postgres'
import createKnex from 'knex'
import { Kysely, PostgresDialect } from 'kysely'
import mysql from 'mysql2/promise'
import pg from 'pg'
import postgres from 'postgres'
import { Sequelize } from 'sequelize'
import { DataSource } from 'typeorm'

const url = String(process.env.DATABASE_URL)
const Order = new EntitySchema<{ item: string }>({
  name: 'Order',
  properties: { item: { type: 'string', primary: true } },
})

export const pgPool = new pg.Pool({ connectionString: url })
export const mysqlPool = mysql.createPool(String(process.env.MARIADB))
export const postgresSql = postgres(url)
export const knex = createKnex({ client: 'pg', connection: url })
export const kysely = new Kysely<object>({ dialect: new PostgresDialect({ pool: pgPool }) })
export const drizzle = createDrizzle(pgPool)
export const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) })
export const dataSource = await new DataSource({ type: 'postgres', url }).initialize()
export const sequelize = new Sequelize(url, { logging: false })
export const orm = await MikroORM.init({ clientUrl: url, entities: [Order] })
