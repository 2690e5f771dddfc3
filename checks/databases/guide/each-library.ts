// Uses each transaction of the guide's `libraries.ts` as its own library's type allows.
import { sql } from 'kysely'
import { sequelize } from './clients.js'
import { container } from './libraries.js'

const order = (item: string): string => `INSERT INTO orders VALUES ('${item}')`

await container.withScope({}, async (job) => {
  await (await job.resolveAsync('pg')).query(order('pg'))
  await (await job.resolveAsync('mysql2')).query('SELECT 1')
  await (await job.resolveAsync('postgres')).unsafe(order('postgres'))
  await (await job.resolveAsync('knex')).raw(order('knex'))
  await sql.raw(order('kysely')).execute(await job.resolveAsync('kysely'))
  await (await job.resolveAsync('drizzle')).execute(order('drizzle'))
  await (await job.resolveAsync('prisma')).$executeRawUnsafe(order('prisma'))
  await (await job.resolveAsync('typeOrm')).query(order('typeOrm'))
  await sequelize.query(order('sequelize'), { transaction: await job.resolveAsync('sequelize') })
  await (await job.resolveAsync('mikroOrm')).execute(order('mikroOrm'))
})
process.exit()
