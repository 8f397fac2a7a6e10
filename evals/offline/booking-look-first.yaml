about: Looking before booking.
now: 2027-01-04T03:00:00Z
turns:
  - user: Is Orchid free at 3pm today?
    expect: {reply: "Free on Mon 4 Jan 2027, 15:00"}
  - user: what about 4?
    expect: {reply: "Free on Mon 4 Jan 2027, 16:00"}
  - user: book it
  - user: skip
    expect: {reply: ["Reason: Meeting", "Room: Orchid"]}
