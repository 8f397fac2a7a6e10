about: A fault interrupts a booking, which goes on.
turns:
  - user: book a room for training
  - user: my vpn is broken
    expect: {agent: it}
  - user: tomorrow 3pm
    expect: {reply: "Reason: Training"}
