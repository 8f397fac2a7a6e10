about: An offered ticket is declined.
turns:
  - user: bàn phím bị liệt
    expect: {reply: tạo phiếu}
  - user: không
    expect: {reply: không tạo phiếu}
