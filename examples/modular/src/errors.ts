import type { ErrorRequestHandler } from 'express'

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

export const answerError: ErrorRequestHandler = (error, _req, res, next) => {
  if (error.status >= 400 && error.status < 500 && !res.headersSent) {
    res.status(error.status).json({ error: error.message })
  } else next(error)
}
