about: A move that clashes leaves the booking where it was.
given:
  bookings:
    - {id: BOOKING-3F7J9KMN, reason: Họp nhóm, room: orchid, time: "2027-03-02T09:00+07:00"}
    - {id: BOOKING-8QW2E5RT, owner: binh, reason: Đào tạo, room: orchid, time: "2027-03-02T10:00+07:00"}
turns:
  - user: Dời lịch BOOKING-3F7J9KMN sang 10 giờ, vẫn phải là phòng Orchid nhé
    model:
      - primary: {to_booking: {request: Dời BOOKING-3F7J9KMN sang 10 giờ}}
      - booking: {update_booking: {booking_id: BOOKING-3F7J9KMN, time: "2027-03-02T10:00", room: orchid}}
      - booking: Giờ đó đã có người đặt. Bạn chọn giờ khác nhé?
    expect: {tools: [to_booking, {tool: update_booking, error: room_taken}], pending: []}
