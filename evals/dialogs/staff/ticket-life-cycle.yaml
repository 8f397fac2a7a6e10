about: Staff move a ticket one step at a time, each step is mailed, and the user sees the comment.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Slow laptop, email: an@example.com}]
turns:
  - {staff: {work: {ticket: TICKET-7K2M9QX4, status: Finished}}, expect: {refused: Pending}}
  - staff: {work: {ticket: TICKET-7K2M9QX4, status: Resolving, comment: A new disk is ordered.}}
  - {staff: {work: {ticket: TICKET-7K2M9QX4, status: Pending}}, expect: {refused: Resolving}}
  - user: How is TICKET-7K2M9QX4 doing?
    model:
      - primary: {to_ticket: {request: Status of TICKET-7K2M9QX4}}
      - ticket: {track_ticket: {ticket_id: TICKET-7K2M9QX4}}
      - ticket: A new disk is on its way.
        sees: A new disk is ordered.
    expect: {states: disk}
  - staff: {work: {ticket: TICKET-7K2M9QX4, status: Finished}}
  - {staff: {work: {ticket: TICKET-7K2M9QX4, status: Canceled}}, expect: {refused: Finished}}
finally:
  tickets: [{status: Finished, comments: [A new disk is ordered.]}]
  mail: [{change: worked}, {change: worked}]
