about: A task that has a question waits until the card before it has been answered.
scripted_only: true
turns:
  - user: Open a ticket for my broken mouse and book a room for 3pm tomorrow for a demo
    model:
      - primary: [{to_ticket: {request: Broken mouse}}, {to_booking: {request: Room at 3pm tomorrow for a demo}}]
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - complete_or_escalate: {outcome: done}
      - booking: For how many people?
    expect: {pending: [create_ticket], not_in_reply: how many, stack: [primary, ticket]}
  - user: "yes"
    model:
      - booking: For how many people?
    expect: {receipts: [create_ticket], stack: [primary, booking]}
finally:
  tickets: [{status: Pending}]
