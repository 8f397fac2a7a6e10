about: A task is dropped in the message that asks something else.
turns:
  - user: book a room tomorrow 3pm
  - user: never mind, how much annual leave do I get?
    expect: {reply: 15 days, not_in_reply: What is the room for?}
