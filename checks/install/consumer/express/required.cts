import core = require('@scopewire/core')
import adapter = require('@scopewire/express')
import express = require('express')
import client = require('./client.cjs')

import './entries.cjs'

const container = core.createContainer().register({ user: core.asFunction(() => 'ada').scoped() })
const app = express()
app.use(adapter.scopePerRequest(container))
app.use(adapter.controller(({ user }) => user))
client.expectReplies(app.listen(0, '127.0.0.1'), { 'GET /': '200 "ada"' })
