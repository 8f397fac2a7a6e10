about: The context of one conversation does not reach another.
facts: [The monitor shows no picture.]
turns:
  - user: Hello
    context: {email: an@example.com}
    model:
      - primary: Hello, I am here to help.
        sees: an@example.com
  - conversation: second
    user: Open a ticket, my monitor is dead
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Dead monitor}}
        never_sees: an@example.com
      - ticket: {create_ticket: {content: Dead monitor, description: No picture.}}
      - ticket: It is open.
finally:
  tickets: [{email: null}]
