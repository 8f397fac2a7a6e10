about: The rate limit refuses a turn, stores nothing of it, and lifts after a minute.
scripted_only: true
config: {limits: {turns_per_minute: 2}}
turns:
  - {user: Hello, model: [{primary: Hello.}]}
  - {user: Hello again, model: [{primary: Hello.}]}
  - {user: One too many, expect: {refused: minute}}
  - {after: 1m, user: Hello once more, model: [{primary: Hello., never_sees: One too many}]}
