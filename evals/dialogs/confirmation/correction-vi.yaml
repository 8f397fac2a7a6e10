about: A no with a correction is a change of mind, and only the corrected booking is made.
turns:
  - user: Đặt phòng 3 giờ chiều mai để họp nhóm
    model:
      - primary: {to_booking: {request: Phòng 3 giờ chiều mai để họp nhóm}}
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T15:00"}}
  - user: không, đổi sang 4 giờ chiều
    model:
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T16:00"}}
    expect: {pending: [book_room], reply: "16:00"}
  - user: có
    model:
      - booking: Xong rồi nhé.
finally:
  bookings: [{time: "2027-03-02T16:00+07:00"}]
