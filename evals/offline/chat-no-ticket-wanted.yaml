about: A ticket that is refused in so many words is not opened.
turns:
  - user: don't open a ticket, just tell me how to fix the vpn
    expect: {agent: it}
