about: Three writes share a card. The second booking sees the first, and each can be declined.
turns:
  - user: open a ticket for my broken mouse, book a room tomorrow 3pm for a demo and book a room tomorrow 3pm for an interview
    expect: {pending: [create_ticket, {arguments: {room: bamboo}}, {arguments: {room: orchid}}]}
  - decide: [approve, decline, approve]
    expect: {receipts: [create_ticket, book_room], stack: [primary]}
finally:
  tickets: [{status: Pending}]
  bookings: [{room: orchid, reason: Interview}]
