about: Two handoffs in one response are an agenda. Both finish, and the second sees the first's result.
facts: [The mouse does not click., Four people attend the demo.]
turns:
  - user: Open a ticket for my mouse and book a room for 3pm tomorrow for a demo
    require_confirmation: false
    model:
      - primary:
          - to_ticket: {request: Open a ticket for my mouse}
          - to_booking: {request: Book a room for 3pm tomorrow for a demo}
      - ticket: {create_ticket: {content: Mouse, description: The mouse is broken.}}
      - ticket: {complete_or_escalate: {outcome: done, reason: Opened}}
      - booking: {book_room: {reason: Demo, time: "2027-03-02T15:00"}}
        sees: TICKET-
      - booking: Both are done.
    expect: {receipts: [create_ticket, book_room], stack: [primary]}
finally:
  tickets: [{status: Pending}]
  bookings: [{time: "2027-03-02T15:00+07:00"}]
