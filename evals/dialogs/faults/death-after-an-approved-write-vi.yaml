about: The worker dies after an approved write and is woken again. There is one ticket and one mail.
scripted_only: true
turns:
  - user: Tạo phiếu báo chuột của tôi bị hỏng
    context: {email: an@example.com}
    model:
      - primary: {to_ticket: {request: Báo hỏng chuột}}
      - ticket: {create_ticket: {content: Hỏng chuột, description: Chuột không nhận.}}
  - user: có
    model:
      - {ticket: null, fail: crash}
      - ticket: Xong rồi nhé.
    expect: {status: done, receipts: [create_ticket]}
finally:
  tickets: [{status: Pending}]
  mail: [{change: created}]
