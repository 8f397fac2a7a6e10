about: An "ok" is no answer to whether the steps helped.
turns:
  - user: vpn won't connect
  - user: ok
  - user: it still doesn't work
    expect: {reply: Shall I open a ticket}
  - user: yes
    expect: {reply: "Title: Vpn won't connect"}
