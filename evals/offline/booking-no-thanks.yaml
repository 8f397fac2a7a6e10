about: A free room is not wanted after all.
turns:
  - user: is a room free at 4?
  - user: no thanks
    expect: {reply: dropped}
