about: A lost device or a phished account gets the page and the offer of an urgent ticket.
documents:
  it/laptop.md: Report a lost or stolen laptop to IT at once, so that it can be wiped.
  it/phishing.md: If you have clicked a link in a suspicious email, change your password.
turns:
  - user: left my laptop in a taxi
    expect: {citations: [it/laptop.md], reply: urgent ticket}
  - user: "yes"
    expect: {pending: [{arguments: {priority: urgent}}]}
  - {conversation: b, user: i clicked a link in a weird email and typed in my login, expect: {citations: [it/phishing.md], reply: urgent ticket}}
  - {conversation: c, user: em bị giật mất điện thoại công ty, expect: {reply: khẩn cấp}}
  - {conversation: d, user: my laptop lost wifi, expect: {not_in_reply: urgent}}
