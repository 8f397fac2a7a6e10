about: Steps that fail lead to a ticket that says what was tried.
turns:
  - user: my vpn won't connect
    expect: {reply: ["> If the VPN will not connect, quit the VPN client", Did that help?]}
  - user: I tried all that, now it says error 809
    expect: {reply: Shall I open a ticket}
  - user: sure
    expect: {reply: ["Title: My vpn won't connect", "without success: VPN > The VPN will not connect", error 809]}
