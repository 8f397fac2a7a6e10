about: A call with no input at all runs as if with an empty object.
scripted_only: true
turns:
  - user: List my tickets
    model:
      - primary: {to_ticket: {request: List my tickets}}
      - ticket: {list_tickets: null}
      - ticket: You have none.
    expect: {tools: [to_ticket, list_tickets]}
