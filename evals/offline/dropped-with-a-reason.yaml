about: A reason for dropping a ticket is not added to it.
turns:
  - user: open a ticket, my mouse is broken
  - user: nevermind it was the battery
    expect: {pending: [], stack: [primary], reply: dropped}
  - user: tạo phiếu báo màn hình bị hỏng
  - user: à chạy rồi
    expect: {pending: [], stack: [primary]}
