about: "\"Tomorrow\" counts from when it was written."
now: 2027-01-04T16:58:00Z
turns:
  - user: book a room tomorrow at 10
  - user: design review
    after: 5m
    expect: {reply: "Tue 5 Jan 2027, 10:00"}
