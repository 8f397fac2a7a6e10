about: A task is dropped.
turns:
  - user: đặt phòng họp
  - user: thôi không đặt nữa
    expect: {reply: bỏ qua}
