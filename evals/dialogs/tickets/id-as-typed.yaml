about: An id is accepted in any letter case, without its prefix.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Loose cable, status: Resolving}]
turns:
  - user: any news on ticket 7k2m9qx4?
    model:
      - primary: {to_ticket: {request: Status of ticket 7k2m9qx4}}
      - ticket: {track_ticket: {ticket_id: 7k2m9qx4}}
      - ticket: It is being worked on.
        sees: [Loose cable, Resolving]
    expect: {tools: [to_ticket, track_ticket], stack: [primary]}
