about: A tool loop that never ends is stopped after twelve model calls, and the next turn works.
scripted_only: true
turns:
  - user: Cho tôi xem các phiếu của tôi
    model:
      - primary: {to_ticket: {request: Liệt kê các phiếu}}
      - {ticket: {list_tickets: {}}, times: 11}
    expect: {status: failed, reply: giới hạn}
  - user: Xin chào
    model:
      - primary: Chào bạn.
