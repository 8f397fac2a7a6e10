about: A policy is quoted, and a follow-up leans on the question before it.
turns:
  - user: How many days of annual leave do I get?
    expect: {agent: faq, reply: ["> Full-time employees get 15 days", "[1]"]}
  - user: and for part-timers?
    expect: {reply: in proportion}
