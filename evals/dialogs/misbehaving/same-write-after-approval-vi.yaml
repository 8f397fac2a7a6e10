about: A model that repeats an approved booking gets the first receipt, and no second room.
scripted_only: true
turns:
  - user: Đặt phòng 3 giờ chiều mai để họp nhóm
    model:
      - primary: {to_booking: {request: Phòng 3 giờ chiều mai}}
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T15:00"}}
  - user: có
    model:
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T15:00"}}
      - booking: Xong rồi nhé.
    expect: {status: done, receipts: [book_room], pending: []}
finally:
  bookings: [{room: bamboo}]
