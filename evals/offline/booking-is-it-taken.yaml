about: A question whether a room is taken.
now: 2027-01-04T03:00:00Z
turns:
  - user: is Bamboo taken tomorrow at 2?
    expect: {reply: "Free on Tue 5 Jan 2027, 14:00"}
