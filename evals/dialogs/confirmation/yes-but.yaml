about: A yes with a condition approves nothing.
turns:
  - user: Book a room tomorrow at 3pm for a demo
    model:
      - primary: {to_booking: {request: Room tomorrow 3pm for a demo}}
      - booking: {book_room: {reason: Demo, time: "2027-03-02T15:00"}}
  - user: yes, but make it 4pm
    model:
      - booking: {book_room: {reason: Demo, time: "2027-03-02T16:00"}}
    expect: {status: needs_confirmation, receipts: []}
