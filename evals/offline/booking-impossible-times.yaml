about: A date that does not exist, and a time that has passed.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room for 31/2 at 3pm
    expect: {reply: does not exist}
  - user: yesterday 3pm
    expect: {reply: That time has passed}
