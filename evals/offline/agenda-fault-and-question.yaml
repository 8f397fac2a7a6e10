about: A fault and a question are both answered.
turns:
  - user: my vpn won't connect, and how many days of annual leave do I get?
    expect: {reply: [15 days, quit the VPN client]}
