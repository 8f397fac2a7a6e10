about: The rooms are listed.
turns:
  - user: what rooms do you have
    expect: {reply: Saigon (30 seats)}
