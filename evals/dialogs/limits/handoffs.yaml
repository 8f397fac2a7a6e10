about: Agents that pass a message back and forth are stopped after six handoffs, with an honest reply.
scripted_only: true
turns:
  - user: Sort out the thing
    model:
      - primary: {to_ticket: {request: The thing}}
      - ticket: {complete_or_escalate: {outcome: other_topic, reason: Not mine}}
      - primary: {to_booking: {request: The thing}}
      - booking: {complete_or_escalate: {outcome: other_topic, reason: Not mine}}
      - primary: {to_it: {request: The thing}}
      - it: {complete_or_escalate: {outcome: other_topic, reason: Not mine}}
      - primary: {to_ticket: {request: The thing}}
    expect: {status: failed, reply: reached the limit, stack: [primary]}
