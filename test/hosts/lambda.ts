// Invokes an app in process, as Lambda does behind API Gateway.
import serverlessExpress from '@codegenie/serverless-express'
import serverless4 from 'serverless-http'
import serverless3 from 'serverless-http3'
import { frameworks } from '../adapters/frameworks.js'

const silent = { error() {}, warn() {}, info() {}, verbose() {}, debug() {} }

const wrappers = {
  'serverless-http 3': serverless3,
  'serverless-http 4': serverless4,
  '@codegenie/serverless-express': (app) => serverlessExpress({ app, log: silent }),
}

export const lambdas = Object.entries(wrappers).flatMap(([host, wrap]) =>
  frameworks.map((framework) => ({ name: `${framework.name} under ${host}`, framework, wrap })),
)

/** A failed invocation is what the gateway would answer with 502. */
export async function invoke({ wrap }, site, { method = 'GET', headers = {} } = {}) {
  site.mountRoutes()
  const event = {
    version: '2.0',
    rawPath: '/',
    rawQueryString: '',
    headers: { host: 'example.test', ...headers },
    requestContext: { http: { method, path: '/', sourceIp: '127.0.0.1' } },
  }
  const handler = wrap(site.app)
  return handler(event, {}).then(
    ({ statusCode, body, headers }) => ({ status: statusCode, text: body, headers }),
    (error) => ({ status: 502, text: '', headers: {}, error }),
  )
}
