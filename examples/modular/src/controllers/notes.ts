import { createController } from '@scopewire/express'
import type { Request, RequestHandler, Response } from 'express'
import { HttpError } from '../errors.js'
import type MyNotes from '../services/my-notes.js'

class NotesApi {
  private readonly notes: MyNotes

  constructor({ myNotes }: { myNotes: MyNotes }) {
    this.notes = myNotes
  }

  list(_req: Request, res: Response): void {
    res.json(this.notes.list())
  }

  create(req: Request, res: Response): void {
    res.status(201).json(this.notes.add(req.body.text))
  }
}

const requireText: RequestHandler = (req, _res, next) => {
  if (typeof req.body?.text !== 'string') throw new HttpError(400, 'Send JSON with a "text".')
  next()
}

export default createController(NotesApi)
  .prefix('/notes')
  .get('/', 'list')
  .post('/', 'create', { before: requireText })
