about: Staff have asked something. The answer is a comment, and neither a new ticket nor a new description.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Slow laptop}]
turns:
  - staff: {work: {ticket: TICKET-7K2M9QX4, comment: Which floor are you on?}}
  - user: anything new on my laptop ticket?
    model:
      - primary: {to_ticket: {request: News on the laptop ticket}}
      - ticket: {track_ticket: {ticket_id: TICKET-7K2M9QX4}}
        sees: '"waiting_for":"requester"'
      - ticket: Staff ask which floor you are on. What shall I tell them?
  - user: twelve
    model:
      - ticket: [{comment_ticket: {ticket_id: TICKET-7K2M9QX4, text: Floor 12}}, {complete_or_escalate: {outcome: done}}]
    expect: {status: needs_confirmation}
  - user: "yes"
    expect: {reply: You can expect an answer by}
finally:
  tickets: [{description: Slow laptop, comments: ["Which floor are you on?", Floor 12]}]
