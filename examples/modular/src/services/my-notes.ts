import type NoteStore from './note-store.js'
import type { Note } from './note-store.js'
import type { User } from './users.js'

/** Built for each request, so it only ever knows one user. */
export default class MyNotes {
  private readonly store: NoteStore
  private readonly owner: string

  constructor({ noteStore, currentUser }: { noteStore: NoteStore; currentUser: User }) {
    this.store = noteStore
    this.owner = currentUser.name
  }

  list(): Note[] {
    return this.store.all().filter((note) => note.owner === this.owner)
  }

  add(text: string): Note {
    return this.store.add(this.owner, text)
  }
}
