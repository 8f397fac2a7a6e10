about: The primary assistant asks when the intent is unclear, and then routes.
scripted_only: true
turns:
  - user: Tôi có chuyện về cái phòng
    model:
      - primary: Bạn muốn đặt phòng hay báo hỏng thiết bị trong phòng?
    expect: {stack: [primary]}
  - user: Tôi muốn xem các phòng tôi đã đặt
    model:
      - primary: {to_booking: {request: Xem các phòng đã đặt}}
        sees: báo hỏng thiết bị
      - booking: {list_bookings: {}}
      - booking: Bạn chưa đặt phòng nào.
    expect: {speakers: [booking], stack: [primary]}
