about: A process that has run since before midnight states the new date.
now: "2027-03-01T23:50+07:00"
turns:
  - user: Tôi muốn đặt phòng để họp nhóm
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Đặt phòng họp nhóm}}
      - booking: Bạn cần phòng lúc nào?
        sees: "2027-03-01T23:50"
  - after: 20m
    user: 9 giờ sáng mai
    model:
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-03T09:00"}}
        sees: "2027-03-02T00:10"
        never_sees: "2027-03-01T23:50"
      - booking: Xong rồi nhé.
finally:
  bookings: [{time: "2027-03-03T09:00+07:00"}]
