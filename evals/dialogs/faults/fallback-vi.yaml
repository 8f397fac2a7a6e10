about: A turn in which a fallback answered is marked as degraded, and the next one is not.
scripted_only: true
turns:
  - user: Cho tôi xem các phiếu của tôi
    model:
      - {primary: {to_ticket: {request: Liệt kê các phiếu}}, degraded: true}
      - ticket: Bạn chưa có phiếu nào.
    expect: {degraded: true}
  - user: Cảm ơn bạn
    model:
      - primary: Không có gì ạ.
    expect: {degraded: false}
