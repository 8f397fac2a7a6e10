about: A question during a confirmation withdraws the action, and a later yes does not revive it.
scripted_only: true
turns:
  - user: Book a room tomorrow at 3pm for a demo
    model:
      - primary: {to_booking: {request: Room tomorrow 3pm for a demo}}
      - booking: {book_room: {reason: Demo, time: "2027-03-02T15:00"}}
  - user: Does that room have a screen?
    model:
      - booking: I do not know. Do you still want it?
        show_request: true
        sees: withdrawn
    expect: {status: done, pending: [], receipts: []}
  - decide: [approve]
    expect: {refused: unknown or already decided}
  - user: "yes"
    model:
      - booking: {book_room: {reason: Demo, time: "2027-03-02T15:00"}}
    expect: {status: needs_confirmation, receipts: []}
