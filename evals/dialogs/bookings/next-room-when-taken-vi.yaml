about: When the smallest room is taken, the next one is chosen.
given:
  bookings: [{id: BOOKING-3F7J9KMN, owner: binh, reason: Phỏng vấn, room: bamboo, time: "2027-03-02T09:00+07:00"}]
turns:
  - user: Đặt phòng cho 3 người lúc 9 giờ rưỡi sáng mai để họp nhóm, 30 phút
    require_confirmation: false
    model:
      - primary: {to_booking: {request: "Phòng 3 người, 9:30 sáng mai, 30 phút, họp nhóm"}}
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T09:30", duration_minutes: 30, attendees: 3}}
      - booking: Chúc bạn họp vui.
    expect: {reply: [Đã đặt phòng, Orchid]}
finally:
  bookings: [{owner: binh}, {owner: an, room: orchid, time: "2027-03-02T09:30+07:00", minutes: 30}]
