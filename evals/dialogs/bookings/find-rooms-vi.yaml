about: Finding rooms writes nothing and needs no confirmation.
given:
  bookings: [{id: BOOKING-3F7J9KMN, owner: binh, reason: Đào tạo, room: mekong, time: "2027-03-01T14:00+07:00"}]
turns:
  - user: 2 giờ chiều nay còn phòng nào cho 10 người không?
    model:
      - primary: {to_booking: {request: Phòng trống 14:00 hôm nay cho 10 người}}
      - booking: {find_rooms: {time: "2027-03-01T14:00", attendees: 10}}
      - booking: Còn phòng Saigon.
        sees: Saigon (30 chỗ)
        never_sees: Mekong (12 chỗ)
    expect: {status: done, tools: [to_booking, find_rooms], stack: [primary], states: Saigon}
