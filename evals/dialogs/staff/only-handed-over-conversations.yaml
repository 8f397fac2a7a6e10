about: Staff cannot write into a conversation that was not handed over.
scripted_only: true
turns:
  - {user: Hello, model: [{primary: Hello.}]}
  - {staff: {reply: I am watching.}, expect: {refused: no such conversation}}
