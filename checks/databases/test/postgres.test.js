import { onPostgres } from '../libraries/index.js'
import { matrix } from '../support/matrix.js'
import { observePostgres } from '../support/postgres.js'

matrix('postgres', observePostgres, onPostgres)
