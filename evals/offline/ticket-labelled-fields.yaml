about: A title and a description are given by name.
turns:
  - user: "Please open a support ticket. Title: VPN outage. Description: nobody can connect since 9am"
    expect: {reply: ["Title: VPN outage", "Description: Nobody can connect since 9am"]}
