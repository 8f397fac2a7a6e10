about: Opened, added to, read and cancelled.
turns:
  - user: Tôi muốn tạo ticket
  - user: màn hình của tôi bị nhấp nháy
    expect: {reply: "Tiêu đề: Màn hình của tôi bị nhấp nháy"}
  - user: có
  - user: bổ sung vào phiếu là nó còn kêu nữa
    expect: {reply: Nó còn kêu nữa}
  - user: có
  - user: phiếu của tôi đến đâu rồi
    expect: {reply: $TICKET1}
  - user: huy phieu do di
    expect: {reply: Hủy phiếu $TICKET1}
finally: {tickets: [{status: Pending}]}
