about: A follow-up may bring a new subject.
documents:
  leave.md: Full-time employees get 15 days of annual leave a year.
  harassment.md: Harassment is never tolerated.
turns:
  - user: How many days of annual leave do full-time employees get?
  - user: what about harassment?
    expect: {reply: never tolerated, not_in_reply: 15 days}
