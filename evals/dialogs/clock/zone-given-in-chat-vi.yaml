about: A time zone given in the chat applies to the next call.
turns:
  - user: Tôi đang ở Tokyo, đặt phòng 10 giờ sáng mai theo giờ của tôi để họp trực tuyến
    require_confirmation: false
    model:
      - primary: {to_booking: {request: Phòng 10 giờ sáng mai giờ Tokyo}}
      - booking: {update_context: {timezone: Asia/Tokyo}}
      - booking: {book_room: {reason: Họp trực tuyến, time: "2027-03-02T10:00"}}
      - booking: Xong rồi nhé.
finally:
  bookings: [{time: "2027-03-02T10:00+09:00"}]
