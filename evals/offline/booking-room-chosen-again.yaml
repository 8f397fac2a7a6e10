about: A room that the desk chose does not stick.
turns:
  - user: book a room tomorrow 9am for a demo
    expect: {reply: "Room: Bamboo"}
  - user: 10 people actually
    expect: {reply: "Room: Mekong"}
  - user: a bigger room please
    after: 2s
    expect: {reply: "Room: Saigon"}
  - user: call it Q1 roadmap
    expect: {reply: "Reason: Q1 roadmap"}
  - user: change my booking to 5pm
    expect: {reply: [Book a room, 17:00–18:00]}
