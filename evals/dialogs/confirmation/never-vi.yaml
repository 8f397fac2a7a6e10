about: A tool set to "never" runs at once.
config: {confirmation: {create_ticket: never}}
turns:
  - user: Tạo phiếu báo đèn bàn của tôi bị cháy
    model:
      - primary: {to_ticket: {request: Báo cháy đèn bàn}}
      - ticket: {create_ticket: {content: Cháy đèn bàn, description: Đèn không sáng.}}
      - ticket: Xong rồi nhé.
    expect: {status: done, receipts: [create_ticket]}
finally:
  tickets: [{status: Pending}]
