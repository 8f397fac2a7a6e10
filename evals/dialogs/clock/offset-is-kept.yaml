about: A time with an offset means that instant, whatever the user's zone.
turns:
  - user: Book a room tomorrow at 08:00 UTC for a call with London
    require_confirmation: false
    model:
      - primary: {to_booking: {request: "Room tomorrow at 08:00 UTC"}}
      - booking: {book_room: {reason: Call with London, time: "2027-03-02T08:00:00Z"}}
      - booking: It is booked.
    expect: {reply: "15:00"}
finally:
  bookings: [{time: "2027-03-02T15:00+07:00"}]
