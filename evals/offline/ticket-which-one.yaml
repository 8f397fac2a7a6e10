about: Which ticket is meant.
turns:
  - user: "open a ticket: chair is broken"
    require_confirmation: false
  - user: cancel my printer ticket
    require_confirmation: false
    conversation: second
    expect: {reply: Which ticket do you mean?}
  - user: no
    conversation: second
    expect: {not_in_reply: Canceled}
  - user: open a ticket, laptop won't turn on
    after: 2s
    conversation: second
  - user: cancel my ticket
    conversation: second
    expect: {reply: 2. $TICKET}
  - user: "2"
    conversation: second
    expect: {reply: "(Canceled): Chair is broken"}
  - user: TICKET-12345678
    conversation: second
    expect: {reply: no ticket with that id}
finally: {tickets: [{status: Canceled}, {status: Pending}]}
