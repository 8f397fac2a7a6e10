about: Two agents' writes share one card, and each agent carries out its own.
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
    expect: {pending: [create_ticket, book_room]}
  - user: "yes"
    expect: {receipts: [create_ticket, book_room], speakers: [ticket, booking], stack: [primary]}
finally:
  tickets: [{status: Pending}]
  bookings: [{time: "2027-03-02T15:00+07:00"}]
