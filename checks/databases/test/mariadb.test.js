import { onMariaDb } from '../libraries/index.js'
import { observeMariaDb } from '../support/mariadb.js'
import { matrix } from '../support/matrix.js'

matrix('mariadb', observeMariaDb, onMariaDb)
