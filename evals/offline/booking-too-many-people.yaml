about: No room is large enough.
turns:
  - user: book a room for 50 people tomorrow noon for all hands
    expect: {reply: For how many people?}
  - user: "25"
    expect: {agent: booking, reply: "Room: Saigon"}
