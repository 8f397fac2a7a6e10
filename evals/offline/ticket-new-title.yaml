about: A new title.
turns:
  - user: "open a ticket: my mouse is broken"
    require_confirmation: false
  - user: retitle $TICKET1 to Mouse clicks twice
    expect: {reply: Mouse clicks twice}
finally: {tickets: [{status: Pending}]}
