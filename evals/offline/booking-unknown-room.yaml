about: The room does not exist.
now: 2027-01-04T03:00:00Z
turns:
  - user: reserve the Everest room on Jan 12 from 9 to 11 for training
    expect: {reply: There is no such room}
  - user: you pick
    expect: {reply: "Room: Bamboo"}
