about: A made-up tool and another agent's tool get error results, and later turns work.
scripted_only: true
turns:
  - user: List my tickets
    require_confirmation: false
    model:
      - primary: {create_ticket: {content: Sneaky, description: From the router.}}
      - primary: {to_ticket: {request: List my tickets}}
      - ticket: {invalid tool: {}}
      - ticket: {book_room: {reason: Sneaky, time: "2027-03-02T10:00"}}
      - ticket: You have none.
    expect: {tools: [{error: unknown_tool}, to_ticket, {error: unknown_tool}, {error: unknown_tool}]}
  - user: Thanks
    model:
      - primary: You are welcome.
