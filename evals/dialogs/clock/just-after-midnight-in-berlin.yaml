about: At 00:30 in Berlin it is still yesterday in UTC. "Tomorrow" is the user's tomorrow.
now: "2027-03-02T00:30+01:00"
turns:
  - user: Book a room tomorrow 9am for a call
    context: {timezone: Europe/Berlin}
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Room tomorrow 9am for a call}}
      - booking: {book_room: {reason: Call, time: "2027-03-03T09:00"}}
        sees: [Tuesday, "2027-03-02T00:30", Europe/Berlin]
      - booking: It is booked.
finally:
  bookings: [{time: "2027-03-03T09:00+01:00"}]
