/** What the app answers on either framework, in this order. */
export const replies = {
  'POST /todos/milk': '200 "milk"',
  'POST /refused/eggs': '409 "eggs"',
  'GET /saved': '200 ["ada: milk"]',
  'GET /me': '200 "ada"',
  'GET /ADMIN/saved/': '403 Forbidden',
  'GET /loaded/user': '200 ada',
  'GET /mounted/user': '200 ada',
  'GET /invoked': '200 ada',
}
