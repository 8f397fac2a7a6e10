about: An answer and a digression in one message.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room
  - user: tomorrow at 3 for the sync, and how many days of annual leave do I get?
    expect: {reply: [15 days, "Reason: Sync", "Tue 5 Jan 2027, 15:00"]}
