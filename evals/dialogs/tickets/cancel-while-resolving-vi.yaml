about: A ticket that staff are working on can be canceled, and "hủy" beside the yes is then no refusal.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Hỏng sạc, status: Resolving, email: an@example.com}]
turns:
  - user: Tôi muốn hủy phiếu TICKET-7K2M9QX4
    model:
      - primary: {to_ticket: {request: Hủy phiếu TICKET-7K2M9QX4}}
      - ticket: {cancel_ticket: {ticket_id: TICKET-7K2M9QX4}}
    expect: {pending: [cancel_ticket]}
  - user: ừ, hủy đi
    model:
      - ticket: Xong rồi nhé.
    expect: {receipts: [cancel_ticket]}
finally:
  tickets: [{status: Canceled}]
  mail: [{to: an@example.com, change: canceled}]
