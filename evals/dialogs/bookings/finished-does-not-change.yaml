about: A booking is finished once its end has passed, and then neither it nor a canceled one changes.
given:
  bookings:
    - {id: BOOKING-3F7J9KMN, reason: Standup, room: bamboo, time: "2027-03-01T10:00+07:00"}
    - {id: BOOKING-8QW2E5RT, reason: Demo, room: orchid, time: "2027-03-02T10:00+07:00", canceled: true}
turns:
  - after: 2h
    user: Cancel BOOKING-3F7J9KMN, and move BOOKING-8QW2E5RT an hour later
    model:
      - primary: {to_booking: {request: Cancel one booking and move another}}
      - booking: {track_booking: {booking_id: booking 3f7j9kmn}}
      - booking:
          - cancel_booking: {booking_id: BOOKING-3F7J9KMN}
          - update_booking: {booking_id: BOOKING-8QW2E5RT, time: "2027-03-02T11:00"}
        sees: Finished
      - booking: Neither can change now.
    expect:
      tools: [to_booking, track_booking, {tool: cancel_booking, error: closed}, {tool: update_booking, error: closed}]
finally:
  bookings: [{status: Finished}, {status: Canceled, time: "2027-03-02T10:00+07:00"}]
