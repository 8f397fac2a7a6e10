about: Whitespace beside a tool call is never sent back.
scripted_only: true
turns:
  - user: Cho tôi xem các phiếu của tôi
    model:
      - primary: ["\n", {to_ticket: {request: Liệt kê các phiếu}}]
      - ticket: [" ", {list_tickets: {}}]
      - ticket: Bạn chưa có phiếu nào.
    expect: {speakers: [ticket]}
