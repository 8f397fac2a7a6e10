about: Declining the first task of an agenda starts the second.
turns:
  - user: Tạo phiếu báo hỏng chuột và đặt phòng 3 giờ chiều mai để họp nhóm
    model:
      - primary: [{to_ticket: {request: Báo hỏng chuột}}, {to_booking: {request: Phòng 3 giờ chiều mai}}]
      - ticket: {create_ticket: {content: Hỏng chuột, description: Chuột không nhận.}}
    expect: {pending: [create_ticket]}
  - user: không
    model:
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T15:00"}}
    expect: {pending: [book_room], stack: [primary, booking]}
  - user: có
    model:
      - booking: Xong rồi nhé.
    expect: {stack: [primary]}
finally:
  bookings: [{time: "2027-03-02T15:00+07:00"}]
