about: All in one message, then revived after a plain no.
now: 2027-01-04T03:00:00Z
turns:
  - user: I need a room for 6 people next Tue 2-3:30pm for the budget review, with a projector
    expect: {reply: ["Reason: Budget review", "Tue 12 Jan 2027, 14:00–15:30", "Room: Orchid", "Note: Projector"]}
  - user: no
  - user: actually make it Mekong
    expect: {reply: ["Reason: Budget review", "Tue 12 Jan 2027, 14:00–15:30", "Room: Mekong"]}
