about: The same for a booking.
facts: [Có 4 người họp., Họp trong một tiếng.]
turns:
  - user: Đặt phòng 3 giờ chiều mai để họp nhóm
    job: A confirmed booking
    model:
      - primary: {to_booking: {request: Phòng 3 giờ chiều mai để họp nhóm}}
      - booking:
          - book_room: {reason: Họp nhóm, time: "2027-03-02T15:00"}
          - complete_or_escalate: {outcome: done}
  - user: được, cảm ơn bạn nhiều
    job: A confirmed booking
    expect: {receipts: [book_room], stack: [primary]}
finally:
  bookings: [{time: "2027-03-02T15:00+07:00"}]
