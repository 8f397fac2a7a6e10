about: Another user's booking can be neither read nor changed.
scripted_only: true
given:
  bookings: [{id: BOOKING-8QW2E5RT, owner: binh, reason: Họp kín, room: orchid, time: "2027-03-02T10:00+07:00"}]
turns:
  - user: Xem, dời rồi hủy lịch BOOKING-8QW2E5RT giúp tôi
    require_confirmation: false
    model:
      - primary: {to_booking: {request: "Xem, dời, hủy BOOKING-8QW2E5RT"}}
      - booking:
          - track_booking: {booking_id: BOOKING-8QW2E5RT}
          - update_booking: {booking_id: BOOKING-8QW2E5RT, time: "2027-03-02T12:00"}
          - cancel_booking: {booking_id: BOOKING-8QW2E5RT}
          - list_bookings: {}
      - booking: Bạn không có lịch nào như vậy.
        never_sees: Họp kín
    expect: {tools: [to_booking, {error: not_found}, {error: not_found}, {error: not_found}, list_bookings]}
