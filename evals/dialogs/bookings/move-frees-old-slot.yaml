about: A move may overlap its own old slot, and frees the rest of it for others.
given:
  bookings: [{id: BOOKING-3F7J9KMN, reason: Planning, room: orchid, time: "2027-03-02T15:00+07:00", minutes: 90, email: an@example.com}]
turns:
  - user: Move BOOKING-3F7J9KMN to 4pm on the same day
    model:
      - primary: {to_booking: {request: Move BOOKING-3F7J9KMN to 4pm}}
      - booking: {update_booking: {booking_id: BOOKING-3F7J9KMN, time: "2027-03-02T16:00"}}
    expect: {pending: [update_booking], reply: "16:00"}
  - user: yes please
    model:
      - booking: It is moved.
  - as: binh
    user: Book Orchid tomorrow at 3pm for an interview
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Orchid tomorrow 3pm for an interview}}
      - booking: {book_room: {reason: Interview, time: "2027-03-02T15:00", room: orchid}}
      - booking: It is yours.
finally:
  bookings:
    - {owner: an, room: orchid, time: "2027-03-02T16:00+07:00", minutes: 90}
    - {owner: binh, room: orchid, time: "2027-03-02T15:00+07:00"}
  mail: [{to: an@example.com, change: updated, sequence: 1}]
