about: The ticket is about the latest problem.
turns:
  - user: vpn won't connect
  - user: my mouse doesn't click either
    expect: {reply: I found no steps}
  - user: please open a ticket
    expect: {reply: "Title: My mouse doesn't click either"}
