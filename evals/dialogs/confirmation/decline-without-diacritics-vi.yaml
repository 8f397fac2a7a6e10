about: A no typed without diacritics is a no.
turns:
  - user: dat phong hop luc 3 gio chieu mai de hop nhom
    model:
      - primary: {to_booking: {request: dat phong 3 gio chieu mai}}
      - booking: {book_room: {reason: Họp nhóm, time: "2027-03-02T15:00"}}
    expect: {reply: xác nhận}
  - user: thoi khong can dau
    expect: {status: done, stack: [primary], receipts: [], reply: không thực hiện}
