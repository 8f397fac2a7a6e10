about: A correction withdraws a shared card, and the other write is proposed again.
scripted_only: true
turns:
  - user: Open a ticket for my broken mouse and book a room for 3pm tomorrow for a demo
    model:
      - primary: [{to_ticket: {request: Broken mouse}}, {to_booking: {request: Room at 3pm tomorrow for a demo}}]
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - complete_or_escalate: {outcome: done}
      - booking:
          - book_room: {reason: Demo, time: "2027-03-02T15:00"}
          - complete_or_escalate: {outcome: done}
  - user: make it 4pm
    model:
      - booking:
          - book_room: {reason: Demo, time: "2027-03-02T16:00"}
          - complete_or_escalate: {outcome: done}
    expect: {pending: [book_room]}
  - user: "yes"
    model:
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - complete_or_escalate: {outcome: done}
    expect: {receipts: [book_room], pending: [create_ticket]}
finally:
  bookings: [{time: "2027-03-02T16:00+07:00"}]
