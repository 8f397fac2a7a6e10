about: The booking agent starts with the user's open bookings, and no one else's.
given:
  bookings:
    - {id: BOOKING-3F7J9KMN, reason: Design review, room: orchid, time: "2027-03-02T15:00+07:00"}
    - {id: BOOKING-8QW2E5RT, owner: binh, reason: Salary review, room: bamboo, time: "2027-03-02T15:00+07:00"}
facts: [I mean 5 in the afternoon on the same day.]
turns:
  - user: Move my review to 5
    job: Moving a booking, to its card
    model:
      - primary: {to_booking: {request: Move my review to 5}}
      - booking:
          - update_booking: {booking_id: BOOKING-3F7J9KMN, time: "2027-03-02T17:00"}
          - complete_or_escalate: {outcome: done}
        sees: Design review
        never_sees: Salary
    expect: {pending: [update_booking], states: "17:00"}
