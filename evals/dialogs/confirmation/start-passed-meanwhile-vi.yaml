about: An approved booking whose start has passed is refused.
turns:
  - user: Đặt phòng lúc 10 giờ sáng nay để họp nhóm
    model:
      - primary: {to_booking: {request: Phòng 10 giờ sáng nay}}
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-01T10:00"}}
  - after: 3h
    user: được
    model:
      - booking: Bạn muốn chọn giờ khác không?
    expect: {tools: [{tool: book_room, error: time_in_past}], receipts: []}
