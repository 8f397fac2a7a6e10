about: Booked, corrected, moved and cancelled.
now: 2027-01-04T03:00:00Z
turns:
  - user: đặt phòng họp 3h chiều mai cho 5 người để phỏng vấn ứng viên
    expect: {reply: [Phỏng vấn ứng viên, "05/01/2027, 15:00–16:00", Orchid]}
  - user: không, đổi sang 4h
    expect: {reply: 16:00–17:00}
  - user: có
  - user: dời sang thứ 6
    expect: {reply: "08/01/2027, 16:00–17:00"}
  - user: ok
  - user: huỷ lịch đó
    expect: {reply: Hủy lịch đặt phòng $BOOKING1}
finally: {bookings: [{status: Scheduled}]}
