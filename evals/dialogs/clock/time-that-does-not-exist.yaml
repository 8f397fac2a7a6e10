about: 02:30 on the night that the clocks go forward gets a question, not a guess.
now: "2027-03-27T12:00+01:00"
turns:
  - user: Book a room tomorrow at 02:30 for a release
    context: {timezone: Europe/Berlin}
    require_confirmation: false
    model:
      - primary: {to_booking: {request: "Room tomorrow at 02:30 for a release"}}
      - booking: {book_room: {reason: Release, time: "2027-03-28T02:30"}}
      - booking: The clocks skip that time. Would 03:30 do?
    expect: {tools: [to_booking, {error: time_does_not_exist}], stack: [primary, booking]}
  - user: Make it 03:30
    model:
      - booking: {book_room: {reason: Release, time: "2027-03-28T03:30"}}
      - booking: It is booked.
finally:
  bookings: [{time: "2027-03-28T03:30+02:00", minutes: 60}]
