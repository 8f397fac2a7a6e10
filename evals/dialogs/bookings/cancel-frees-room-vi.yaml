about: The user's bookings are listed, one is canceled, and its slot can be booked again.
given:
  bookings: [{id: BOOKING-3F7J9KMN, reason: Họp nhóm, room: bamboo, time: "2027-03-02T09:00+07:00", email: an@example.com}]
turns:
  - user: Hủy lịch đặt phòng sáng mai của tôi
    model:
      - primary: {to_booking: {request: Hủy lịch đặt phòng sáng mai}}
      - booking: {list_bookings: {}}
      - booking: {cancel_booking: {booking_id: BOOKING-3F7J9KMN}}
        sees: BOOKING-3F7J9KMN
    expect: {tools: [to_booking, list_bookings, cancel_booking], pending: [cancel_booking]}
  - user: vâng ạ
    model:
      - booking: Phòng đã được trả lại.
  - as: binh
    user: Đặt phòng Bamboo 9 giờ sáng mai để phỏng vấn
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Bamboo 9 giờ sáng mai để phỏng vấn}}
      - booking: {book_room: {reason: Phỏng vấn, time: "2027-03-02T09:00", room: Bamboo}}
      - booking: Xong rồi nhé.
finally:
  bookings: [{status: Canceled}, {owner: binh, room: bamboo, status: Scheduled}]
  mail: [{change: canceled}]
