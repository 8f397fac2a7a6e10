about: Three clarifying questions that lead nowhere hand the conversation to a person.
scripted_only: true
turns:
  - {user: The thing is off, model: [{primary: Which thing?}]}
  - {user: That thing from before, model: [{primary: Can you describe it?}]}
  - {user: The usual one, model: [{primary: Is it a device or a room?}], expect: {status: done}}
  - {user: Sort of both, model: [{primary: What do you mean?}], expect: {status: with_human}}
finally:
  tickets: [{content: {contains: led nowhere}}]
