about: The night the clocks go forward, asked for at 00:30 in Berlin.
now: 2027-03-26T23:30:00Z
turns:
  - user: my time zone is Berlin
  - user: book a room tomorrow at 02:30 for a release call
    expect: {reply: the clocks go forward}
  - user: 9am
    expect: {reply: "Sun 28 Mar 2027, 09:00–10:00 (Europe/Berlin)"}
