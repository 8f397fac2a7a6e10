about: Reasoning goes back to its own tool loop, and to no other agent or turn.
scripted_only: true
turns:
  - user: List my tickets
    model:
      - primary: {to_ticket: {request: List my tickets}}
        thinking: The router ponders.
      - ticket: {list_tickets: {}}
        thinking: The specialist ponders.
        never_sees: The router ponders.
      - ticket: You have none. Shall I open one?
        show_request: true
        sees: The specialist ponders.
    expect: {not_in_reply: ponders}
  - user: Not today
    model:
      - ticket: All right.
        show_request: true
        never_sees: ponders
