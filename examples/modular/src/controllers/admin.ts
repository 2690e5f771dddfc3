import { createController } from '@scopewire/express'
import type { Request, Response } from 'express'
import type NoteStore from '../services/note-store.js'

const adminApi = ({ noteStore }: { noteStore: NoteStore }) => ({
  allNotes(_req: Request, res: Response): void {
    res.json(noteStore.all())
  },
})

export default createController(adminApi).prefix('/admin').get('/notes', 'allNotes')
