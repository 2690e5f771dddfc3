export interface Note {
  id: number
  owner: string
  text: string
}

export default class NoteStore {
  static LIFE_TIME = 'SINGLETON'

  private readonly notes: Note[] = []

  all(): readonly Note[] {
    return this.notes
  }

  add(owner: string, text: string): Note {
    const note = { id: this.notes.length + 1, owner, text }
    this.notes.push(note)
    return note
  }
}
