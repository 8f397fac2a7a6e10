about: An approval that comes more than a day later does nothing.
turns:
  - user: Tạo phiếu báo chuột của tôi bị hỏng
    model:
      - primary: {to_ticket: {request: Báo hỏng chuột}}
      - ticket: {create_ticket: {content: Hỏng chuột, description: Chuột không nhận.}}
  - after: 24h 1m
    user: có
    expect: {status: done, receipts: [], pending: [], reply: hết hạn}
