about: An "ok" that arrives before the confirmation cancels nothing, and the confirmation is shown.
given:
  bookings: [{id: BOOKING-3F7J9KMN, reason: Planning, room: orchid, time: "2027-03-02T15:00+07:00"}]
turns:
  - user: Cancel my booking
    hold: true
    model:
      - primary: {to_booking: {request: Cancel my booking}}
      - booking: {list_bookings: {}}
      - booking: {cancel_booking: {booking_id: BOOKING-3F7J9KMN}}
    expect: {status: needs_confirmation}
  - user: ok
    expect: {status: needs_confirmation, pending: [cancel_booking], receipts: [], reply: BOOKING-3F7J9KMN}
