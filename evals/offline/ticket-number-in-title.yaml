about: A number in the problem is no ticket id.
turns:
  - user: "open a ticket: 404 error on the portal, I cannot change my password"
    expect: {reply: "Title: 404 error on the portal, I cannot change my password"}
