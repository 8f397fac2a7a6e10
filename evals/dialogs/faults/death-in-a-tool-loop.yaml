about: The worker dies for good after a tool call. The next message ends the lost turn, and works.
scripted_only: true
turns:
  - user: List my tickets
    model:
      - primary: {to_ticket: {request: List my tickets}}
      - ticket: {list_tickets: {}}
      - {ticket: null, fail: vanish}
    expect: {status: working}
  - after: 5m
    user: hello
    model:
      - primary: Hello.
    expect: {status: done, reply: Hello.}
