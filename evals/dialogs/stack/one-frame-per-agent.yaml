about: Coming back to an agent that has an unfinished task gives it no second frame.
scripted_only: true
turns:
  - user: I need a room
    model:
      - primary: {to_booking: {request: A room}}
      - booking: When?
  - user: First I need a ticket
    model:
      - booking: {complete_or_escalate: {outcome: other_topic, reason: A ticket}}
      - primary: {to_ticket: {request: A ticket}}
      - ticket: What is wrong?
    expect: {stack: [primary, booking, ticket]}
  - user: No, let us do the room first
    model:
      - ticket: {complete_or_escalate: {outcome: other_topic, reason: The room}}
      - primary: {to_booking: {request: Back to the room}}
      - booking: When do you need it?
    expect: {stack: [primary, ticket, booking]}
