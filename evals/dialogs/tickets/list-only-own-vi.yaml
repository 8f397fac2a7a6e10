about: A list holds the user's tickets and no one else's.
given:
  tickets:
    - {id: TICKET-7K2M9QX4, content: Hỏng tai nghe}
    - {id: TICKET-3B8D4F6H, content: Khiếu nại tiền lương, owner: binh}
turns:
  - user: Cho tôi xem các phiếu của tôi
    model:
      - primary: {to_ticket: {request: Liệt kê các phiếu}}
      - ticket: {list_tickets: {}}
      - ticket: Bạn có một phiếu về tai nghe.
        sees: TICKET-7K2M9QX4
        never_sees: [TICKET-3B8D4F6H, tiền lương]
    expect: {tools: [to_ticket, list_tickets], states: tai nghe}
