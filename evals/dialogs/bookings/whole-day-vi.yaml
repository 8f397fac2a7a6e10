about: A booking may last exactly 24 hours, and keeps its note.
turns:
  - user: Đặt phòng Saigon 24 tiếng từ 8 giờ sáng ngày 5/3 cho hackathon, ghi chú là cần máy chiếu
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Saigon 24 tiếng từ 8 giờ ngày 5/3 cho hackathon}}
      - booking: {book_room: {reason: Hackathon, time: "2027-03-05T08:00", duration_minutes: 1440, room: Saigon, note: Cần máy chiếu}}
      - booking: Xong rồi nhé.
finally:
  bookings: [{room: saigon, time: "2027-03-05T08:00+07:00", minutes: 1440, note: Cần máy chiếu}]
