about: Staff finish a ticket while its owner's cancel is under way. They win, and the owner is told.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Hỏng sạc, status: Resolving}]
turns:
  - user: Tôi muốn hủy phiếu TICKET-7K2M9QX4
    model:
      - primary: {to_ticket: {request: Hủy phiếu TICKET-7K2M9QX4}}
      - ticket: {cancel_ticket: {ticket_id: TICKET-7K2M9QX4}}
  - user: có
    hold: true
    model:
      - ticket: Phiếu đã được xử lý xong.
    expect: {tools: [{tool: cancel_ticket, error: closed}], receipts: [], reply: Hoàn tất}
  - staff: {work: {ticket: TICKET-7K2M9QX4, status: Finished}}
finally:
  tickets: [{status: Finished}]
