about: A canceled task leaves the stack, and the next message is routed afresh.
turns:
  - user: Tôi muốn đặt một phòng họp
    model:
      - primary: {to_booking: {request: Đặt phòng họp}}
      - booking: Bạn cần phòng lúc nào?
  - user: Thôi tôi không cần phòng nữa
    model:
      - booking: {complete_or_escalate: {outcome: cancelled, reason: Không cần nữa}}
    expect: {status: done, stack: [primary], reply: bỏ qua}
  - user: Cảm ơn nhé
    model:
      - primary: Không có gì ạ.
