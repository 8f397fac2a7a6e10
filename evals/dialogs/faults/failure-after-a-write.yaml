about: A turn that fails after a write still gives the receipt.
scripted_only: true
turns:
  - user: Book a room tomorrow at 3pm for a demo
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Room tomorrow 3pm for a demo}}
      - booking: {book_room: {reason: Demo, time: "2027-03-02T15:00"}}
      - {booking: null, fail: misconfigured}
    expect: {status: failed, receipts: [book_room], reply: $BOOKING1, not_in_reply: nothing was changed}
finally:
  bookings: [{status: Scheduled}]
