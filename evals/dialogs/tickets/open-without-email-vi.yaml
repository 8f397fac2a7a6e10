about: Everything works without an email, and then no mail is sent.
facts: [Nhiều phím không gõ được từ sáng nay.]
turns:
  - user: Bàn phím của tôi bị liệt, tạo phiếu giúp tôi
    model:
      - primary: {to_ticket: {request: Tạo phiếu vì bàn phím bị liệt}}
      - ticket: {create_ticket: {content: Bàn phím bị liệt, description: Nhiều phím không gõ được.}}
    expect: {status: needs_confirmation, reply: [xác nhận, Bàn phím bị liệt]}
  - user: đồng ý
    model:
      - ticket: {complete_or_escalate: {outcome: done, reason: Đã tạo phiếu}}
    expect: {status: done, stack: [primary], reply: Đã tạo phiếu $TICKET1}
finally:
  tickets: [{status: Pending, email: null}]
